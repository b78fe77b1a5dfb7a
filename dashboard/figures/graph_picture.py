"""A graph as an SVG picture, for export and for the offline report."""

import html
import math
from collections.abc import Mapping

from dashboard.figures.graph_layout import Layout, Point, graph_layout, short_label
from dashboard.figures.style import GREY
from odmgm_core.graphs.graphml import xml_characters
from odmgm_core.graphs.unchecked import Edge, UncheckedGraph, edge_name

_INK, _PAPER = "#1F2328", "#FFFFFF"
_FILLS = {"discrete": _INK, "continuous": _PAPER, "class": GREY}
_LEGEND_HEIGHT = 30
_BEND = 20


def edge_widths(gains: Mapping[Edge, float]) -> dict[Edge, float]:
    """Line widths in pixels. They follow the root of the gain, since one edge often dwarfs the rest."""
    strongest = max([*gains.values(), 20.0])
    extra = 5 if len(gains) < 60 else 3.5
    return {edge: round(1 + extra * math.sqrt(max(gain, 0) / strongest), 2) for edge, gain in gains.items()}


def graph_svg(
    graph: UncheckedGraph,
    *,
    gains: Mapping[Edge, float] | None = None,
    layout: Layout | None = None,
    class_vertex: str | None = None,
    title: str = "Interaction graph",
) -> str:
    """A self-contained picture on white, with a legend. It may be saved as a file or set inside HTML.

    gains: each edge's gain in score, which sets its width.
    layout: where the vertices go; by default `graph_layout(graph)`.
    class_vertex: the vertex to draw in grey.
    title: what a screen reader calls the picture.
    """
    layout, gains = layout or graph_layout(graph), gains or {}
    width, height = round(layout.width), round(layout.height) + _LEGEND_HEIGHT
    at = {name: (x * layout.width, y * layout.height) for name, (x, y) in layout.places.items()}
    kinds = {name: "discrete" if name in graph.discrete else "continuous" for name in graph.vertices}
    if class_vertex is not None and class_vertex in kinds:
        kinds[class_vertex] = "class"

    parts = [f'<rect width="{width}" height="{height}" fill="{_PAPER}"/>']
    widths, bent = edge_widths(gains), layout.passes_a_vertex(graph.edges)
    for edge in graph.edges:
        tip = edge_name(edge) + (f": gain {gains[edge]:,.1f}" if edge in gains else "")
        parts.append(
            f'<path d="{_line(at[edge[0]], at[edge[1]], edge in bent)}" fill="none" stroke="{GREY}" '
            f'stroke-opacity="0.7" stroke-width="{widths.get(edge, 1.5)}"><title>{_text(tip)}</title></path>'
        )
    parts += [_dot(*at[name], kind, name) for name, kind in kinds.items()]
    for name in graph.vertices:
        drop = -13 if layout.label_above(name) else 22
        parts.append(_label(at[name][0], at[name][1] + drop, short_label(name), "middle"))

    x, y = 16, height - _LEGEND_HEIGHT / 2
    for kind in _FILLS:
        if kind in kinds.values():
            parts += [_dot(x, y, kind, kind), _label(x + 13, y + 4, kind, "start")]
            x += 110
    if gains:
        parts.append(_label(x, y + 4, "thicker edge: stronger link", "start"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" role="img" aria-label="{_text(title)}" font-family="sans-serif" font-size="12">\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _line(start: Point, end: Point, bent: bool) -> str:
    (x1, y1), (x2, y2) = start, end
    # A quadratic curve strays half as far from the straight line as its control point does.
    sway = 2 * _BEND / max(math.dist(start, end), 1)
    control = f"Q{(x1 + x2) / 2 + sway * (y2 - y1):.1f},{(y1 + y2) / 2 - sway * (x2 - x1):.1f} "
    return f"M{x1:.1f},{y1:.1f} {control if bent else 'L'}{x2:.1f},{y2:.1f}"


def _dot(x: float, y: float, kind: str, name: str) -> str:
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="7" fill="{_FILLS[kind]}" stroke="{_INK}" stroke-width="1.5">'
        f"<title>{_text(name)}</title></circle>"
    )


def _label(x: float, y: float, text: str, anchor: str) -> str:
    # The white outline, painted first, keeps the letters legible where edges pass behind them.
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{_INK}" stroke="{_PAPER}" '
        f'stroke-width="3" stroke-linejoin="round" paint-order="stroke">{_text(text)}</text>'
    )


def _text(text: str) -> str:
    return html.escape(xml_characters(text))
