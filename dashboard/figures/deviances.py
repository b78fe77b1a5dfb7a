"""Deviances beside their null distributions, for a class's own rows and for one case."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.figures.panels import Panels
from dashboard.figures.style import BLUE, FAINT, GREY, LEGEND, METHOD_COLOURS, VERMILION, axis_title, label
from odmgm_core.analysis.case import Comparison
from odmgm_core.analysis.checks.level import Level
from odmgm_core.analysis.result import EXCLUDED, Result

HOW_TO_READ_RANKED = (
    "The deviance measures how badly a row fits the rest. Rows far above the others deserve a look first. "
    "A row with gaps can be excluded at a lower deviance."
)
HOW_TO_READ_LEVEL = (
    "Left: where the curve rises above the diagonal, "
    "the paper's null raises more false alarms than it claims. "
    "Right: the class's own rows should follow the simulated null; the last bar gathers all beyond it."
)
_MOST_TERMS = 15
_MOST_RANKED = 120


def level_figure(level: Level) -> go.Figure:
    panels, nominal = (
        Panels(["False alarms of the paper's null", "Deviances"], 2, 250),
        np.linspace(0, 0.2, 41),
    )
    rate, low, high = level.observed(nominal)
    panels.add(
        0,
        x=[*nominal, *nominal[::-1]],
        y=[*low, *high[::-1]],
        fill="toself",
        fillcolor=FAINT,
        mode="none",
        name="95% interval",
        hoverinfo="skip",
    )
    panels.add(
        0, x=[0, 0.2], y=[0, 0.2], mode="lines", line={"color": GREY, "dash": "dash"}, hoverinfo="skip"
    )
    panels.add(
        0,
        x=nominal,
        y=rate,
        mode="lines",
        line_color=METHOD_COLOURS["model"],
        hovertemplate="%{y:.1%} at %{x:.1%}<extra></extra>",
    )
    _distributions(panels, 1, level.simulated, level.held_out)
    return panels.figure("", "Observed").update_layout(
        xaxis={"tickformat": ".0%", "title": axis_title("Nominal level")},
        yaxis_tickformat=".0%",
        xaxis2_title=axis_title("Deviance"),
        yaxis2={"showticklabels": False, "showgrid": False},
    )


def how_to_read_case(comparisons: Sequence[Comparison]) -> str:
    text = (
        "The red line is the case's deviance: the further right, the worse it fits. "
        "Values beyond a panel are drawn at its edge."
    )
    if any(one.ranked_at != one.deviance for one in comparisons):
        text += " The dotted line, from the graph learned without this row, gives its calibrated p-value."
    return text


def case_figure(comparisons: Sequence[Comparison], verdicts: Sequence[str]) -> go.Figure:
    titles = [
        f"{label(one.name, 26)}<br>{verdict}, deviance {one.deviance:,.1f}"
        for one, verdict in zip(comparisons, verdicts, strict=True)
    ]
    panels = Panels(titles, 4 if len(titles) in (4, 7, 8) else 3, 120)
    for index, one in enumerate(comparisons):
        end = _distributions(panels, index, one.simulated, one.held_out, max(one.deviance, one.ranked_at))
        for deviance, dash in ((one.deviance, "solid"), (one.ranked_at, "dot")):
            at, line = min(deviance, end), {"color": VERMILION, "width": 2.5, "dash": dash}
            panels.shape(index, x=(at, at), type="line", line=line, layer="above")
    return panels.figure("Deviance", "", x={"nticks": 5}, y={"showticklabels": False, "showgrid": False})


def terms_figure(terms: pd.DataFrame) -> go.Figure:
    """The largest terms of an explanation."""
    largest = terms.dropna(subset="term").nlargest(_MOST_TERMS, "term")
    places = list(range(len(largest)))
    bars = go.Bar(
        x=largest.term,
        y=places,
        orientation="h",
        marker_color=BLUE,
        texttemplate="%{x:,.1f}",
        textposition="auto",
        textangle=0,
        hoverinfo="x",
    )
    names = [label(name, 28) for name in largest.variable]
    return go.Figure(bars).update_layout(
        height=70 + 26 * len(largest),
        margin={"l": 4, "r": 10, "t": 4, "b": 44},
        xaxis={
            "title": axis_title("Term of the deviance"),
            "fixedrange": True,
            "gridcolor": FAINT,
            "zeroline": False,
        },
        yaxis={
            "tickvals": places,
            "ticktext": names,
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
            "automargin": True,
        },
    )


def ranked_figure(result: Result) -> go.Figure:
    """The largest deviances of a table screened within itself. `customdata` is the row's position."""
    deviance = result.tests[0].deviance
    order = np.argsort(-deviance)[: min(_MOST_RANKED, np.isfinite(deviance).sum())]
    excluded, figure = result.verdicts[0, order] == EXCLUDED, go.Figure()
    for name, which, colour, symbol in (
        ("Excluded", excluded, VERMILION, "diamond"),
        ("Not excluded", ~excluded, BLUE, "circle"),
    ):
        figure.add_scatter(
            name=name,
            x=np.flatnonzero(which) + 1,
            y=deviance[order[which]],
            customdata=order[which].tolist(),
            text=[label(row) for row in result.ids[order[which]]],
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 7},
            hovertemplate="Row %{text}: deviance %{y:,.1f}",
        )
    return figure.update_layout(
        height=270,
        margin={"l": 4, "r": 4, "t": 30, "b": 44},
        legend=LEGEND,
        showlegend=True,
        xaxis={
            "title": axis_title("Rank by deviance"),
            "fixedrange": True,
            "zeroline": False,
            "showgrid": False,
        },
        yaxis={
            "title": axis_title("Deviance"),
            "rangemode": "tozero",
            "zeroline": False,
            "fixedrange": True,
            "gridcolor": FAINT,
            "automargin": True,
        },
    )


def _distributions(
    panels: Panels, index: int, simulated: np.ndarray, held_out: np.ndarray, case: float = 0
) -> float:
    """Draw both as binned shares, and return where the panel ends."""
    usual = max(np.quantile(simulated, 0.999), np.quantile(held_out, 0.95) if len(held_out) else 0, 1)
    end = float(np.clip(1.05 * case, usual, 3 * usual))
    for values, bins in (
        (held_out, int(np.clip(2 * np.sqrt(len(held_out)) * end / usual, 8, 60))),
        (simulated, 50),
    ):
        if len(values):
            heights, edges = np.histogram(np.minimum(values, end), bins, (0, end), density=True)
            shared = {"x": (edges[:-1] + edges[1:]) / 2, "y": heights, "hoverinfo": "skip"}
            if values is simulated:
                panels.add(
                    index,
                    mode="lines",
                    line_color=METHOD_COLOURS["model"],
                    name="The paper's null, simulated",
                    **shared,
                )
            else:
                marker = {"color": METHOD_COLOURS["calibrated"], "opacity": 0.55, "line": {"width": 0}}
                panels.add(index, type="bar", marker=marker, name="The class's own rows, held out", **shared)
    return end
