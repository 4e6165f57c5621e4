"""Give the graph a triangular part, so that the whole parity stream determines the word."""

from dataclasses import replace

import numpy as np

from numeric.arrays import Indices
from numeric.scheme.protocol.coding.graph import Graph


def triangulate(graph: Graph) -> tuple[Graph, Indices, Indices]:
    """Return the graph with a few edges moved, an order of its rows, and a pivot bit for each.

    A row holds its own pivot and no pivot of a later row. The order is found backwards: a bit
    with one open row left becomes that row's pivot and closes it. When there is no such bit,
    one is made by moving edges to rows that are closed.
    """
    rows_of = _lists(graph.bit, graph.row, graph.n)
    bits_of = _lists(graph.row, graph.bit, graph.rows)
    open_count = [len(rows) for rows in rows_of]
    is_open = [True] * graph.rows
    ready = [bit for bit, count in enumerate(open_count) if count == 1]
    spare = iter(range(graph.n))
    closed: list[int] = []
    pivots: list[int] = []
    while len(closed) < graph.rows:
        bit = ready.pop() if ready else next(spare)
        if open_count[bit] == 0:
            continue
        row, *surplus = (row for row in rows_of[bit] if is_open[row])
        for other in surplus:
            rows_of[bit].remove(other)
            bits_of[other].remove(bit)
            rows_of[bit] += _stand_in(rows_of[bit], closed, graph.roots)
        open_count[bit] = 1
        is_open[row] = False
        closed.append(row)
        pivots.append(bit)
        for neighbour in bits_of[row]:
            open_count[neighbour] -= 1
            if open_count[neighbour] == 1:
                ready.append(neighbour)
    bits = np.repeat(np.arange(graph.n), [len(rows) for rows in rows_of])
    moved = replace(graph, bit=bits, row=np.array([row for rows in rows_of for row in rows]))
    return moved, np.array(closed[::-1]), np.array(pivots[::-1])


def _stand_in(rows: list[int], closed: list[int], roots: int) -> list[int]:
    """The latest closed row that shares no root with `rows`, if there is one."""
    taken = {row % roots for row in rows}
    return next(([row] for row in reversed(closed) if row % roots not in taken), [])


def _lists(keys: Indices, values: Indices, count: int) -> list[list[int]]:
    ordered = values[np.argsort(keys, kind="stable")].tolist()
    ends = np.cumsum(np.bincount(keys, minlength=count)).tolist()
    return [ordered[start:end] for start, end in zip([0, *ends], ends, strict=False)]
