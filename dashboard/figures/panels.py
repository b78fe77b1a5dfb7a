"""A grid of small panels. Plotly's own `make_subplots` takes a second for thirty of them."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import plotly.graph_objects as go

from dashboard.figures.style import FAINT, LEGEND, axis_title

_LINE = 15
_GAP = 0.05


class Panels:
    """Titles are plotly text, so a user's names in them must have been through `label`."""

    def __init__(self, titles: Sequence[str], columns: int, height: int) -> None:
        self.columns, self._count = min(columns, len(titles)), len(titles)
        self._traces: list[dict[str, Any]] = []
        self._in_legend: set[str] = set()
        self._heading = 12 + _LINE * (1 + max(title.count("<br>") for title in titles))
        step = height + self._heading + 30
        self._height = ceil(len(titles) / self.columns) * step - self._heading - 30
        width = (1 + _GAP) / self.columns
        self._layout: dict[str, Any] = {"annotations": [], "shapes": []}
        for index, title in enumerate(titles):
            row, column = divmod(index, self.columns)
            top, (x, y) = 1 - row * step / self._height, _axes(index)
            across = [column * width, min((column + 1) * width - _GAP, 1)]
            shared = {"gridcolor": FAINT, "zeroline": False, "fixedrange": True, "tickfont": {"size": 11}}
            self._layout[f"xaxis{x[1:]}"] = {
                "domain": across,
                "anchor": y,
                "tickangle": 0,
                "showgrid": False,
                **shared,
            }
            self._layout[f"yaxis{y[1:]}"] = {
                "domain": [max(top - height / self._height, 0), top],
                "anchor": x,
                **shared,
            }
            if title:
                self._write(title, x=0.5, y=1, xref=f"{x} domain", yref=f"{y} domain", yanchor="bottom")

    def heading(self, index: int, at: float, text: str) -> None:
        """A one-line title above a place on the panel's x axis."""
        x, y = _axes(index)
        self._write(text, x=at, y=1, xref=x, yref=f"{y} domain", yanchor="bottom")

    def x_axis(self, index: int, **settings: Any) -> None:
        self._layout[f"xaxis{_axes(index)[0][1:]}"].update(settings)

    def add(self, index: int, **trace: Any) -> None:
        """Add a trace, a scatter by default. Those that share a name share one entry in the legend."""
        name, (x, y) = trace.get("name"), _axes(index)
        legend = {"showlegend": bool(name) and name not in self._in_legend, "legendgroup": name}
        self._in_legend.add(name or "")
        self._traces.append({"type": "scatter", "xaxis": x, "yaxis": y, **legend, **trace})

    def shape(
        self, index: int, *, x: Sequence[float] | None = None, y: Sequence[float] | None = None, **style: Any
    ) -> None:
        """A line or a band that spans the panel in the direction that is not given."""
        for axis, ends, reference in zip("xy", (x, y), _axes(index), strict=True):
            style[f"{axis}ref"] = reference if ends else f"{reference} domain"
            style[f"{axis}0"], style[f"{axis}1"] = ends or (0, 1)
        self._layout["shapes"].append({"layer": "below", **style})

    def path(self, index: int, path: str, **style: Any) -> None:
        """An SVG path in the panel's own coordinates, unless it is empty."""
        x, y = _axes(index)
        if path:
            shape = {"type": "path", "path": path, "xref": x, "yref": y, "layer": "below"}
            self._layout["shapes"].append(shape | style)

    def figure(
        self, x_title: str, y_title: str, x: dict | None = None, y: dict | None = None, y_characters: int = 0
    ) -> go.Figure:
        """`x` and `y` are settings for all axes, and `y_characters` is the length of the longest y label."""
        for index in range(self._count):
            x_axis, y_axis = (self._layout[f"{name[0]}axis{name[1:]}"] for name in _axes(index))
            x_axis.update(x or {})
            y_axis.update(y or {})
            if index % self.columns == 0:
                y_axis.update(title=axis_title(y_title), automargin=True)
        self._write(x_title, x=0.5, y=0, xref="paper", yref="paper", yanchor="top", yshift=-24)
        top = self._heading + (32 if any(self._in_legend) else 4)
        # Plotly widens a margin that is too narrow, but draws the whole figure again to do so.
        margin = {"l": 56 + 7 * y_characters if y_characters else 10, "r": 20, "t": top, "b": 50}
        size = {
            "height": self._height + top + 50,
            "margin": margin,
            "legend": LEGEND,
            "bargap": 0,
            "barmode": "overlay",
        }
        return go.Figure(self._traces, self._layout | size)

    def _write(self, text: str, **place: Any) -> None:
        self._layout["annotations"].append({"text": text, "showarrow": False, "font": {"size": 12}, **place})


def _axes(index: int) -> tuple[str, str]:
    number = str(index + 1) if index else ""
    return f"x{number}", f"y{number}"
