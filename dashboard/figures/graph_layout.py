"""Where the vertices of a graph are drawn. The same graph always gets the same places."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from odmgm_core.graphs.unchecked import Edge, UncheckedGraph

Point = tuple[float, float]

WIDTH, HEIGHT = 760, 440
RING_MOST = 14
"""Up to this many vertices stand in a ring, which is the same for every class and hides no edge."""
_RING_RADII = (0.37, 0.39)
_LABEL_MOST = 24
_LETTER_WIDTH, _ROW_HEIGHT = 7.0, 42.0
_CLEARANCE = 14.0


@dataclass(frozen=True)
class Layout:
    """Places as shares of the picture's width and height, from its top left corner."""

    places: Mapping[str, Point]
    width: float = WIDTH
    height: float = HEIGHT
    """With `width`, the size in pixels at which the labels have room."""

    def moved(self, places: Mapping[str, Point]) -> "Layout":
        return replace(self, places={**self.places, **places})

    def label_above(self, name: str) -> bool:
        """In a small graph labels face outwards, away from the edges. In a large one all hang below."""
        return len(self.places) <= RING_MOST and 0.09 < self.places[name][1] < 0.49

    def passes_a_vertex(self, edges: Sequence[Edge]) -> set[Edge]:
        """The edges that must bend, since a straight line would seem to stop at some third vertex."""
        size = np.array([self.width, self.height])
        points = np.array(list(self.places.values())).reshape(-1, 2) * size
        ends = np.array([[self.places[end] for end in edge] for edge in edges]).reshape(-1, 2, 1, 2) * size
        # An edge always touches two vertices: its own ends.
        return {
            edge for edge, (a, b) in zip(edges, ends, strict=True) if (_grazing(points, a, b) > 0.7).sum() > 2
        }


def short_label(name: str) -> str:
    """The name on one line, cut in the middle if long: names that share a start often differ at the end."""
    name = " ".join(name.split())
    return name if len(name) <= _LABEL_MOST else f"{name[: _LABEL_MOST - 9]}…{name[-8:]}"


@lru_cache(maxsize=64)
def graph_layout(graph: UncheckedGraph) -> Layout:
    """A ring for a small graph. In a larger one neighbours lie close, and isolated vertices line the foot.

    To keep the picture still while a graph is edited, lay out the graph as it was before the edits.
    """
    if len(graph.vertices) <= RING_MOST:
        return Layout(_named(graph.vertices, 0.5 + _ring(len(graph.vertices)) * _RING_RADII))

    widths = {name: max(len(short_label(name)) * _LETTER_WIDTH, 24) + 12 for name in graph.vertices}
    # Labels may cover a third of the picture; past that the picture grows.
    size = np.array([WIDTH, HEIGHT]) * max(
        1, np.sqrt(3 * sum(widths.values()) * _ROW_HEIGHT / WIDTH / HEIGHT)
    )
    joined = [name for name in graph.vertices if graph.neighbours[name]]
    isolated = [name for name in graph.vertices if not graph.neighbours[name]]
    foot = _rows([widths[name] for name in isolated], size)
    places = _named(isolated, foot / size)
    if joined:
        room = np.array([size[0], foot[:, 1].min(initial=size[1] + 12) - 24])
        adjacent = np.array([[graph.has_edge(a, b) for b in joined] for a in joined])
        sizes = np.array([widths[name] for name in joined])
        points = _spread(_by_distance(adjacent), sizes.mean(), room)
        places |= _named(joined, _nudged(points, adjacent, sizes, room) / size)
    return Layout(places, *size.tolist())


def free_place(layout: Layout) -> Point:
    """A place for one more vertex, as far as can be from the others."""
    candidates = 0.5 + _ring(37) * _RING_RADII
    taken = np.array(list(layout.places.values()) or [(0.5, 0.5)])
    distances, _ = KDTree(taken * [WIDTH, HEIGHT]).query(candidates * [WIDTH, HEIGHT])
    x, y = candidates[distances.argmax()]
    return float(x), float(y)


def _named(names: Sequence[str], points: np.ndarray) -> dict[str, Point]:
    return {name: (x, y) for name, (x, y) in zip(names, points.round(4).tolist(), strict=True)}


def _ring(count: int) -> np.ndarray:
    angles = 2 * np.pi * np.arange(count) / max(count, 1)
    return np.column_stack([np.sin(angles), -np.cos(angles)])


def _rows(widths: list[float], size: np.ndarray) -> np.ndarray:
    """Centred rows of labels along the foot of the picture."""
    rows: list[list[float]] = []
    for width in widths:
        if not rows or sum(rows[-1]) + width > size[0]:
            rows.append([])
        rows[-1].append(width)
    points = [
        (x, size[1] + 10 - _ROW_HEIGHT * (len(rows) - number))
        for number, row in enumerate(rows)
        for x in (size[0] - sum(row)) / 2 + np.cumsum(row) - np.array(row) / 2
    ]
    return np.array(points).reshape(-1, 2)


def _by_distance(adjacent: np.ndarray) -> np.ndarray:
    """Points whose distances follow those in the graph (stress majorisation), with the long axis level."""
    target = shortest_path(adjacent, unweighted=True)
    target[np.isinf(target)] = target[np.isfinite(target)].max() + 1
    weights = np.divide(1, target**2, out=np.zeros_like(target), where=target > 0)
    solve = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    points = _ring(len(adjacent))
    for _ in range(100):
        pull = weights * target / np.maximum(np.linalg.norm(points[:, None] - points, axis=2), 1e-9)
        points = solve @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]


def _spread(points: np.ndarray, label_width: float, room: np.ndarray) -> np.ndarray:
    """Even out the crowding: move each point to the middle of the area nearest to it (Lloyd's algorithm)."""
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9) * room
    side = np.linspace(0, 1, int(7 * np.sqrt(len(points))))
    area = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2) * room
    label = np.array([label_width, _ROW_HEIGHT])
    for _ in range(12):
        _, nearest = KDTree(points / label).query(area / label)
        totals = points.copy()
        np.add.at(totals, nearest, area)
        points = totals / (1 + np.bincount(nearest, minlength=len(points)))[:, None]
    return points


def _nudged(points: np.ndarray, adjacent: np.ndarray, widths: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Small moves that part overlapping labels, and take vertices off edges that are not their own."""
    points = points.copy()
    # Keeping edges clear costs the square of their number, and is hopeless in a dense picture.
    edges = np.argwhere(np.triu(adjacent) & (adjacent.sum() < 1_200))
    for reach in (26, 18, 10):
        steps = np.vstack([[0, 0], reach * _ring(7), reach / 2 * _ring(5)])
        for v, width in enumerate(widths):
            options = np.clip(points[v] + steps, [width / 2, 16], room - [width / 2, 32])
            others = np.arange(len(points)) != v
            boxes = np.column_stack([(widths[others] + width) / 2, np.full(others.sum(), _ROW_HEIGHT)])
            overlap = np.maximum(1 - np.abs(options[:, None] - points[others]) / boxes, 0).min(axis=2)
            cost = 20 * overlap.sum(axis=1)
            if len(edges):
                foreign = points[edges[(edges != v).all(axis=1)]]
                cost += _grazing(options[:, None], foreign[:, 0], foreign[:, 1]).sum(axis=1)
                own = _grazing(points[others], options[:, None, None], points[adjacent[v], None])
                cost += own.sum(axis=(1, 2))
            points[v] = options[cost.round(6).argmin()]
    return points


def _grazing(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """From 1 for a point on a segment, down to 0 for one that is clear of it."""
    along, offset = end - start, point - start
    share = (offset * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-9)
    distance = np.linalg.norm(offset - np.clip(share, 0, 1)[..., None] * along, axis=-1)
    return np.maximum(1 - distance / _CLEARANCE, 0)
