"""The uniformly distributed sequence that weighted cycles make, by Lemma 3."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from shufflesearch.certificates.proofs import Cycles
from shufflesearch.exact.arrays import Array
from shufflesearch.sequences.formulas import van_der_corput

_MOST_JOINED = 100_000  # terms of one round, up to which cycles are joined into circuits


def terms_of(proof: Cycles, d: int, length: int) -> Iterator[Array]:
    """The first terms, in pieces. Their windows of d terms average what the cycles' do."""
    cycles = proof.cycles
    if sum(weight * len(points) for weight, points in cycles) <= _MOST_JOINED:
        circuits = [(1.0, circuit) for circuit in _euler_circuits(proof, d)]
    else:
        heaviest = max(weight for weight, _ in cycles)
        circuits = [(weight / heaviest, np.array(points)) for weight, points in cycles]
    return _cut(_rounds(circuits, proof.resolution), length)


def _euler_circuits(proof: Cycles, d: int) -> list[Array]:
    """The cycles joined wherever they share d − 1 terms in a row, which loses no window."""
    import networkx as nx

    graph = nx.MultiDiGraph()
    for weight, points in proof.cycles:
        word = points * (d + 1)
        edges = [(word[k : k + d - 1], word[k + 1 : k + d]) for k in range(len(points))]
        graph.add_edges_from(edges * weight)
    return [
        np.array([head[-1] for _, head in nx.eulerian_circuit(graph.subgraph(part), min(part))])
        for part in nx.weakly_connected_components(graph)
    ]


def _rounds(circuits: list[tuple[float, Array]], n: int) -> Iterator[Array]:
    """Run the circuits in proportion to their weights with one offset in the cells, then the next.

    A change of circuit spoils up to d − 1 windows, and an unfinished round spoils uniformity.
    Rounds of length about √(circuits · terms so far) make both errors vanish alike.
    """
    weights = np.array([weight for weight, _ in circuits])
    length = sum(weight * len(circuit) for weight, circuit in circuits)
    done, owed = 0, np.full(len(circuits), 0.5)
    for index in count():
        offset = van_der_corput(2, np.array([index]))
        owed += weights * (1 + 2 * math.isqrt(len(circuits) * done) // length)
        runs, owed = np.divmod(owed, 1)
        terms = np.concatenate(
            [np.tile(circuit, int(k)) for (_, circuit), k in zip(circuits, runs, strict=True)]
        )
        yield np.abs(terms + offset) / n  # a negative point falls through its cell
        done += len(terms)


def _cut(parts: Iterator[Array], length: int) -> Iterator[Array]:
    while length > 0:
        part = next(parts)[:length]
        length -= len(part)
        yield part
