"""Rejection rates as in the paper: a panel per tested class, with the true classes down its side."""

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


def facets(rates: pd.DataFrame, classes: list[str], alpha: float, most_columns: int = 7) -> go.Figure:
    """`classes` orders the true classes. `rates` must not be empty."""
    tested = list(dict.fromkeys(rates.tested_class))
    own = [name for name in classes if name in set(rates.own_class)]
    place = {name: index for index, name in enumerate(own)}
    crowded = len(own) > 10
    columns = len(tested) if len(tested) <= most_columns else min(most_columns, 4 if len(tested) <= 8 else 5)
    titles = [f"Tested: {label(name, max(100 // columns - 8, 8))}" for name in tested]
    panels = Panels(titles, columns, max(130, len(own) * (19 if crowded else 36)), shared_y=True)
    for index, name in enumerate(tested):
        if name in place:
            panels.shape(
                index, y=(place[name] - 0.5, place[name] + 0.5), type="rect", fillcolor=FAINT, line_width=0
            )
        panels.shape(index, x=(alpha, alpha), type="line", line={"color": GREY, "dash": "dash", "width": 1})
    for (name, method), lines in rates.groupby(["tested_class", "method"], sort=False):
        rate, colour = lines.rate.to_numpy(), METHOD_COLOURS[method]
        interval = {"array": lines.ci_high.to_numpy() - rate, "arrayminus": rate - lines.ci_low.to_numpy()}
        panels.add(
            tested.index(name),
            name=METHOD_NAMES[method],
            legendrank=list(METHOD_NAMES).index(method),
            mode="markers",
            x=rate,
            y=[place[row] + _OFFSETS[method] for row in lines.own_class],
            error_x={**interval, "width": 0, "thickness": 1.2, "color": colour},
            marker={"color": colour, "symbol": METHOD_SYMBOLS[method], "size": 5 if crowded else 8},
            text=[f"{n:,} rows of {label(row)}" for row, n in zip(lines.own_class, lines.n, strict=True)],
            hovertemplate="%{x:.1%} of %{text}",
            cliponaxis=False,
        )
    return panels.figure(
        "Share of rows excluded",
        "True class",
        x={
            "range": [-0.05, 1.05],
            "tickvals": [0, 0.5, 1],
            "ticktext": ["0", "50%", "100%"],
            "showgrid": True,
        },
        y={
            "range": [len(own) - 0.5, -0.5],
            "tickvals": list(range(len(own))),
            "ticktext": [label(name, 24) for name in own],
            "showgrid": False,
            "minor": {"tickvals": [k + 0.5 for k in range(len(own))], "showgrid": True, "gridcolor": FAINT},
        },
    )
