"""The limits of an expression: which ways there are to each end of each bracket."""

from shufflesearch.errors import LimitError
from shufflesearch.model.clock import Progress
from shufflesearch.model.sizes import MAX_BOX_D
from shufflesearch.solvers.limits import grids, searches
from shufflesearch.solvers.limits.brackets import Brackets
from shufflesearch.solvers.limits.turns import Way, take_turns

_FEW_VARIABLES = 7  # with more, a way that visits every corner of a cell is slow from the start


class ExpressionWitnesses(Brackets):
    def search(self, only: int | None, progress: Progress | None) -> None:
        def report(name: str) -> None:
            if progress:
                progress(f"{name}, grid N = {self.resolution}, width {self.width('C'):.1e}")

        ways = self._ways()
        take_turns(ways, self.bracket, self.closed, self.clock, report)
        if only and not any(way.seconds for way in ways) and not self.closed("C"):
            raise LimitError(
                f"the grid N = {only} is past the limits on columns and arcs at d = {self.cube.d}"
            )

    def _ways(self) -> list[Way]:
        d = self.cube.d
        is_late = d > _FEW_VARIABLES
        ways = [Way("diagonals", "C", False, searches.by_diagonals(self))]
        if d == 2:
            ways.append(Way("an assignment", "C", False, grids.by_assignment(self, False)))
            ways.append(Way("an assignment", "C", True, grids.by_assignment(self, True)))
        else:
            ways.append(Way("a table", "C", True, grids.by_table(self), is_late))
            ways.append(Way("a graph", "C", True, grids.by_graph(self)))
        if d <= MAX_BOX_D:
            ways.append(Way("boxes", "C", True, searches.by_boxes(self), is_late))
        if d > 2 and not self.cube.symmetric:  # else B = C
            ways.insert(0, Way("rotations", "B", False, searches.by_rotations(self)))  # quickest
            ways += [
                Way("words", "B", False, searches.by_words(self)),
                Way("cycles of windows", "B", False, grids.by_windows(self, False), is_late),
                Way("states", "B", True, grids.by_windows(self, True), is_late),
            ]
        return ways
