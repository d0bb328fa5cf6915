"""The cells of one blade-to-blade surface, which every stream surface shares."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Edges:
    """Directed sides of cells, each with its cell on the left. Ends are columns 0 and 1."""

    cell: np.ndarray
    nodes: np.ndarray
    turns: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Edges":
        return Edges(self.cell[chosen], self.nodes[chosen], self.turns[chosen])

    def within(self, nodes: np.ndarray) -> np.ndarray:
        return np.isin(self.nodes[:, 0], nodes) & np.isin(self.nodes[:, 1], nodes)

    def opposite(self) -> np.ndarray:
        """For each edge, the index of the same edge as its other cell sees it, or -1 on a boundary."""
        base = self.nodes.max() + 1
        forward, backward = self.nodes @ [base, 1], self.nodes @ [1, base]
        order = np.argsort(forward)
        found = order[np.searchsorted(forward, backward, sorter=order) % len(order)]
        return np.where(forward[found] == backward, found, -1)


@dataclass(frozen=True)
class Pattern:
    """Cells on a surface that closes on itself after one sector, so periodicity holds by construction.

    A corner of a cell is a node, moved on in theta by a whole number of sectors: its `turns`. Corners run
    anticlockwise in (m', theta), and a triangle repeats its last one.
    """

    nodes: np.ndarray  # (cell, 4)
    turns: np.ndarray  # (cell, 4)
    sector_angle: float

    @property
    def is_triangle(self) -> np.ndarray:
        return self.nodes[:, 2] == self.nodes[:, 3]

    def corners(self, points: np.ndarray) -> np.ndarray:
        """(cell, 4, 2), from one surface's (node, 2)."""
        return points[self.nodes] + self.turns[..., None] * [0, self.sector_angle]

    def edges(self) -> Edges:
        ends = [[0, 1], [1, 2], [2, 3], [3, 0]]
        cell = np.repeat(np.arange(len(self.nodes)), 4)
        every = Edges(cell, self.nodes[:, ends].reshape(-1, 2), self.turns[:, ends].reshape(-1, 2))
        return every[every.nodes[:, 0] != every.nodes[:, 1]]

    def boundary(self, nodes: np.ndarray) -> Edges:
        edges = self.edges()
        return edges[(edges.opposite() < 0) & edges.within(nodes)]

    def extended(self, rows: np.ndarray) -> "Pattern":
        """With quadrilaterals grown outwards over `rows` of nodes, the first row being on the boundary."""
        edges = self.boundary(rows[0])
        order = np.argsort(rows[0])
        start, end = order[np.searchsorted(rows[0], edges.nodes, sorter=order)].T
        inner, outer = rows[:-1], rows[1:]
        nodes = np.stack([inner[:, end], inner[:, start], outer[:, start], outer[:, end]], axis=-1).reshape(-1, 4)
        turns = np.tile(edges.turns[:, [1, 0, 0, 1]], (len(inner), 1))
        return Pattern(np.vstack([self.nodes, nodes]), np.vstack([self.turns, turns]), self.sector_angle)
