"""All that the reader of a theorem must believe: its definitions, its claim and its data."""

from collections.abc import Iterator
from dataclasses import dataclass

from shufflesearch.certificates.format import Claim
from shufflesearch.expressions.syntax import Term, mentions
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.problem import Problem
from shufflesearch.theorems import data
from shufflesearch.theorems.formula import conditions, formula
from shufflesearch.theorems.spelling import comment, listed, rational


@dataclass(frozen=True)
class Theorem:
    """The text of a file, and what it asserts, such as `maximum_is 15`."""

    text: str
    assertion: str


class Statement:
    """The user's data come last in the theorem, so that its claim stays on the first screen.

    `given` is their name as an argument of a definition, and `noun` that of what is optimised.
    """

    def __init__(self, claim: Claim) -> None:
        self.claim, self.problem = claim, claim.problem
        objective = claim.problem.objective
        self.table = objective if isinstance(objective, Tensor) else None
        self.given = " table" if self.table else " values" if objective.values else ""
        self.noun = "assignment" if self.table else "shuffle"

    @property
    def name(self) -> str:
        claim, optimum = self.claim, f"{self.problem.sense}imum"
        if claim.value is None:
            return "infeasible"
        if claim.bound is None:
            return f"{optimum}_at_{'least' if self.problem.sign > 0 else 'most'}"
        return f"{optimum}_{'is' if claim.bound == claim.value else 'between'}"

    @property
    def assertion(self) -> str:
        """The theorem, but for the data."""
        ends = {self.claim.value, self.claim.bound}
        return " ".join([self.name, *map(rational, sorted(x for x in ends if x is not None))])

    def definitions(self) -> str:
        problem = self.problem
        setting = _assignments(problem, self.table) if self.table else _shuffles(problem)
        return "\n".join([*setting, "", self._meaning()])

    def theorem(self) -> str:
        head, values = f"Theorem optimum : {self.assertion}", self.problem.objective.values
        if self.table:
            return f"{head} ({data.entries(self.table)}).\n{data.legend(self.table)}"
        return f"{head} [\n{data.variables(values)}].\n" if values else f"{head}.\n"

    def _meaning(self) -> str:
        claim, is_greatest = self.claim, self.problem.sign > 0
        valid = f"{self.noun}{self.given} s"
        value = "value values s" if self.problem.objective.values else "value s"
        if claim.value is None:
            return f"Definition infeasible{self.given} := forall s, ~ {valid}."
        if claim.bound is None:
            return f"Definition {self.name} v{self.given} := exists s, {valid} /\\ {value} == v."
        ends = ["v"] if claim.bound == claim.value else ["a", "b"]
        head = f"{self.name} {' '.join(ends)}{self.given}"
        return _attained_and_bounded(head, valid, value, ends, is_greatest)


def for_any_size(problem: Problem) -> str:
    """The definitions of an unconstrained maximum, with d and N as variables."""
    lines = [
        *_objective(problem),
        "",
        "Module Any. Section Size. Variables (d : nat) (N : Z).",
        *_shuffle_and_value(problem),
        _attained_and_bounded("maximum_is v", "shuffle s", "value s", ["v"], is_greatest=True),
        "End Size. End Any.",
    ]
    return "\n".join(lines) + "\n"


def _attained_and_bounded(
    head: str, valid: str, value: str, ends: list[str], is_greatest: bool
) -> str:
    if is_greatest:
        attained, bounded = ends[0], f"{value} <= {ends[-1]}"
    else:
        attained, bounded = ends[-1], f"{ends[0]} <= {value}"
    return (
        f"Definition {head} :=\n"
        f"  (exists s, {valid} /\\ {value} == {attained}) /\\ (forall s, {valid} -> {bounded})."
    )


def _shuffles(problem: Problem) -> Iterator[str]:
    yield f"Definition d := {problem.d}%nat."
    yield f"Definition N := {problem.n}%Z."
    yield from _objective(problem)
    yield ""
    yield from _shuffle_and_value(problem)


def _entries(problem: Problem) -> str:
    return f"({'looked_up values' if problem.objective.values else 'map inject_Z'} column)"


def _objective(problem: Problem) -> Iterator[str]:
    """What a column is worth, and which columns are allowed."""
    objective, expression = problem.objective, as_expression(problem)
    assert expression is not None
    term, text = expression.term, objective.name
    if isinstance(objective, Distance):
        text += f" = {objective.formula}"
    yield comment(f"The objective is {text}.")
    yield f"Definition objective (x : list Q) : Q :={_names(term, problem.d)} {formula(term)}."
    demands = list(_constraints(problem))
    if needs := " && ".join(dict.fromkeys(conditions(term))):
        yield f"Definition defined (x : list Q) :={_names(term, problem.d)} {needs}."
        demands.append(f"defined {_entries(problem)}")
    yield _allowed(" (values : list (list Q))" if objective.values else "", demands)


def _shuffle_and_value(problem: Problem) -> Iterator[str]:
    given = " values" if problem.objective.values else ""
    yield comment("A shuffle is a list of columns. Its rows are permutations, the first in order.")
    yield f"Definition shuffle{given} (s : list (list Z)) :="
    yield f"  (forall c, In c s -> length c = d /\\ allowed{given} c = true) /\\"
    yield "  row 0 s = upto N /\\ (forall i, (i < d)%nat -> Permutation (row i s) (upto N))."
    f = f"(fun column => objective {_entries(problem)})"
    yield f"Definition value{given} s := {_worth(problem)} (map {f} s)."


def _assignments(problem: Problem, table: Tensor) -> Iterator[str]:
    yield f"Definition sides := {listed(map(str, table.shape))}%Z."
    yield f"Definition N := {min(table.shape)}%Z. (* the shortest side *)"
    yield _allowed("", list(_constraints(problem)))
    yield ""
    yield comment("An entry is a list of indices with a cost. N entries hold no index twice.")
    yield "Definition assignment (table s : list (list Z * Q)) :="
    yield "  incl s table /\\ forallb (fun entry => allowed (fst entry)) s = true /\\"
    yield "  Z.of_nat (length (map fst s)) = N /\\ forall i, (i < length sides)%nat ->"
    yield "  exists unused, Permutation (row i (map fst s) ++ unused) (upto (nth i sides 0%Z))."
    yield f"Definition value (s : list (list Z * Q)) := {_worth(problem)} (map snd s)."


def _names(term: Term, d: int) -> str:
    meanings = {f"x{i + 1}": f"nth {i} x 0" for i in range(d)}
    meanings |= {"N": "inject_Z N", "d": "inject_Z (Z.of_nat d)"}
    used = [f"let {name} := {text} in" for name, text in meanings.items() if mentions(term, name)]
    return f"\n  {' '.join(used)}\n " if used else ""


def _worth(problem: Problem) -> str:
    if not problem.bottleneck:
        return "sum"
    return "min" if problem.sign > 0 else "max"


def _constraints(problem: Problem) -> Iterator[str]:
    for word, cells in (("fixes", problem.fix), ("forbids", problem.forbid)):
        for i, n, v in cells:
            if i == 1 and (n == v) != (word == "fixes"):
                yield f"false (* {word} 1 {n} {v}, but σ1 is the identity *)"
            else:
                yield f"{word} {i} {n} {v} column"


def _allowed(given: str, demands: list[str]) -> str:
    return f"Definition allowed{given} (column : list Z) := {' && '.join(demands) or 'true'}."
