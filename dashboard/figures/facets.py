"""Rejection rates as in the paper: a panel per tested class, with the true classes down its side.

A browser's time goes by the number of axes, traces and shapes, and a new alpha redraws them all. So the
panels of one row lie side by side on one pair of axes, and a marker's rate is its `customdata`, not its `x`.
"""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dashboard.figures.panels import Panels
from dashboard.figures.style import FAINT, GREY, METHOD_COLOURS, METHOD_NAMES, METHOD_SYMBOLS, label

HOW_TO_READ = (
    "Each panel tests all rows against one class; further right, more are excluded. The grey band holds the "
    "class's own rows. There the two calibrated methods sit near alpha (dashed) by construction, and the "
    "paper's null shows its real false-alarm rate. Bars are 95% intervals."
)
MOST_PANELS = 30
_OFFSETS = {"calibrated": -0.26, "model": 0, "iforest": 0.26}
_TICKS = {0: "0", 0.5: "50%", 1: "100%"}
# In rates: from one panel's zero to the next one's, and how far a panel reaches beyond 0 and 1.
_STEP, _PAD = 1.28, 0.05


def facets(rates: pd.DataFrame, classes: list[str], alpha: float, most_columns: int = 7) -> go.Figure:
    """`classes` orders the true classes. `rates` must not be empty."""
    tested, present = list(dict.fromkeys(rates.tested_class)), set(rates.own_class)
    own = [name for name in classes if name in present]
    place = {name: index for index, name in enumerate(own)}
    crowded = len(own) > 10
    columns = len(tested) if len(tested) <= most_columns else min(most_columns, 4 if len(tested) <= 8 else 5)
    rows = [tested[first : first + columns] for first in range(0, len(tested), columns)]
    panels = Panels([""] * len(rows), 1, max(130, len(own) * (19 if crowded else 36)))
    for index, names in enumerate(rows):
        zeros = {name: column * _STEP for column, name in enumerate(names)}
        for name, zero in zeros.items():
            panels.heading(index, zero + 0.5, f"Tested: {label(name, max(100 // columns - 8, 8))}")
        _guides(panels, index, zeros, place, alpha)
        for method in METHOD_NAMES:
            if len(lines := rates[rates.tested_class.isin(names) & (rates.method == method)]):
                panels.add(index, **_markers(method, lines, zeros, place, 5 if crowded else 8))
        panels.x_axis(
            index,
            tickvals=[zero + tick for zero in zeros.values() for tick in _TICKS],
            ticktext=[*_TICKS.values()] * len(names),
        )
    return panels.figure(
        "Share of rows excluded",
        "True class",
        x={"range": [-_PAD, (columns - 1) * _STEP + 1 + _PAD], "showgrid": True},
        y={
            "range": [len(own) - 0.5, -0.5],
            "tickvals": list(range(len(own))),
            "ticktext": [label(name, 24) for name in own],
            "showgrid": False,
        },
        y_characters=min(max(map(len, own)), 24),
    )


def _guides(panels: Panels, index: int, zeros: dict[str, float], place: dict[str, int], alpha: float) -> None:
    """One row's bands for a class's own rows, rules between the true classes, and lines at alpha."""
    bands, rules, alphas = "", "", ""
    for name, zero in zeros.items():
        left, right = f"{zero - _PAD:.2f}", f"{zero + 1 + _PAD:.2f}"
        if name in place:
            bands += f"M{left},{place[name] - 0.5}H{right}V{place[name] + 0.5}H{left}Z"
        rules += "".join(f"M{left},{k - 0.5}H{right}" for k in range(1, len(place)))
        alphas += f"M{zero + alpha:.6f},-0.5V{len(place) - 0.5}"
    panels.path(index, bands, fillcolor=FAINT, line={"width": 0})
    panels.path(index, rules, line={"color": FAINT, "width": 1})
    panels.path(index, alphas, line={"color": GREY, "dash": "dash", "width": 1})


def _markers(
    method: str, lines: pd.DataFrame, zeros: dict[str, float], place: dict[str, int], size: int
) -> dict[str, Any]:
    """As lists, which the page draws faster than arrays."""
    rate, colour = lines.rate.to_numpy(), METHOD_COLOURS[method]
    above, below = lines.ci_high.to_numpy() - rate, rate - lines.ci_low.to_numpy()
    interval = {"array": above.tolist(), "arrayminus": below.tolist()}
    return {
        "name": METHOD_NAMES[method],
        "legendrank": list(METHOD_NAMES).index(method),
        "mode": "markers",
        "x": (rate + [zeros[name] for name in lines.tested_class]).tolist(),
        "y": [place[name] + _OFFSETS[method] for name in lines.own_class],
        "customdata": rate.tolist(),
        "error_x": {**interval, "width": 0, "thickness": 1.2, "color": colour},
        "marker": {"color": colour, "symbol": METHOD_SYMBOLS[method], "size": size},
        "text": [f"{n:,} rows of {label(name)}" for name, n in zip(lines.own_class, lines.n, strict=True)],
        "hovertemplate": "%{customdata:.1%} of %{text}",
        "cliponaxis": False,
    }
