"""The UpSet plot of plausible classes. Every bar and dot carries its column's number as `customdata`."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.figures.style import BLUE, CLASS_COLOURS, FAINT, GREY, LEGEND, VERMILION, axis_title, label
from odmgm_core.analysis.intersections import Intersection, Intersections
from odmgm_core.errors import listing

MOST_BARS = 24
# Plotly checks and copies a trace object twice, and a plain one once.
_Trace = dict[str, Any]


def how_to_read(found: Intersections) -> str:
    text = (
        "Each bar counts the rows that are plausible in exactly the classes dotted below it; "
        "the first bar, in none. "
        "The bars at the left count all rows plausible in each class."
    )
    if found.count > len(found.largest):
        text += (
            f" Shown are the {len(found.largest) - 1} largest of {found.count - 1:,} combinations of classes."
        )
    return text


def describe(intersection: Intersection) -> str:
    return (
        f"plausible in {listing(intersection.classes)} only"
        if intersection.classes
        else "plausible in no class"
    )


def upset(found: Intersections, labels: pd.Categorical | None = None) -> go.Figure:
    """With `labels`, the bars are split by true class."""
    classes, count = list(found.set_sizes), len(found.largest)
    sizes = [len(intersection.rows) for intersection in found.largest]
    row_height = 24 if len(classes) <= 12 else 16
    bars, matrix, top = 200, row_height * len(classes) + 6, 12 if labels is None else 56
    split = matrix / (bars + matrix)
    names = [label(name, 22) for name in classes]
    left = 0.15 + 0.0075 * max(min(len(name), 22) for name in classes)
    hover = [f"{size:,} rows {label(describe(one))}" for size, one in zip(sizes, found.largest, strict=True)]
    columns = {
        "x": list(range(count)),
        "customdata": list(range(count)),
        "hovertext": hover,
        "hoverinfo": "text",
    }
    traces = [
        *_bars(found, labels, columns),
        # The count above each bar can be clicked too, however low the bar is.
        {
            "type": "scatter",
            "y": sizes,
            "mode": "markers+text",
            "marker": {"size": 12, "color": "rgba(0,0,0,0)"},
            "text": [f"{size:,}" for size in sizes],
            "textposition": "top center",
            "unselected": {"textfont": {"color": GREY}},  # Or else a click fades every count.
            "textfont": {"size": 11},
            "showlegend": False,
            **columns,
        },
        *_matrix(found, min(13, row_height - 5), hover),
        _set_sizes(list(found.set_sizes.values())),
    ]
    still: dict[str, Any] = {"fixedrange": True, "zeroline": False, "showgrid": False}
    rows = {"domain": [0, split - 0.01], "range": [len(classes) - 0.5, -0.5], **still}
    return go.Figure(
        traces,
        {
            "xaxis": {
                "domain": [left, 1],
                "range": [-0.6, max(count, 4) - 0.4],
                "anchor": "y2",
                "tickvals": [0],
                "ticktext": ["none"],
                **still,
            },
            "yaxis": {
                "domain": [split + 0.01, 1],
                "range": [0, 1.17 * max(*sizes, 1)],
                "title": axis_title("Rows"),
                "tickformat": ",d",
                **still,
                "nticks": min(max(sizes) + 1, 6),
            },
            "yaxis2": {"tickvals": list(range(len(classes))), "ticktext": names, "automargin": False, **rows},
            "xaxis2": {
                "domain": [0, 0.13],
                "range": [1.55 * max(*found.set_sizes.values(), 1), 0],
                "anchor": "y3",
                "tickvals": [],
                "title": axis_title("Plausible in class"),
                **still,
            },
            "yaxis3": {"anchor": "x2", "visible": False, **rows},
            "height": bars + matrix + top + 34,
            "margin": {"l": 4, "r": 4, "t": top, "b": 34},
            "barmode": "stack",
            "bargap": 0.3,
            "legend": LEGEND,
            "hovermode": "closest",
        },
    )


def _bars(found: Intersections, labels: pd.Categorical | None, columns: _Trace) -> list[_Trace]:
    if labels is None:
        sizes = [len(one.rows) for one in found.largest]
        colours = [BLUE if one.classes else VERMILION for one in found.largest]
        return [{"type": "bar", "y": sizes, "marker": {"color": colours}, "showlegend": False, **columns}]
    counts = np.array(
        [
            np.bincount(labels.codes[one.rows].astype(int) + 1, minlength=len(labels.categories) + 1)
            for one in found.largest
        ]
    )
    # The palette has seven colours. Further classes share grey with the unlabelled rows.
    named = np.sort(np.argsort(-counts[:, 1:].sum(axis=0), kind="stable")[: len(CLASS_COLOURS)])
    parts = [
        (label(labels.categories[k], 22), counts[:, k + 1], CLASS_COLOURS[i]) for i, k in enumerate(named)
    ]
    if (rest := counts.sum(axis=1) - counts[:, named + 1].sum(axis=1)).any():
        parts.append(("other or no class", rest, GREY))
    return [
        {"type": "bar", "name": name, "y": heights.tolist(), "marker": {"color": colour}, **columns}
        for name, heights, colour in parts
    ]


def _matrix(found: Intersections, size: int, hover: list[str]) -> list[_Trace]:
    place = {name: index for index, name in enumerate(found.set_sizes)}
    members = [[place[name] for name in one.classes] for one in found.largest]
    dots = [(x, y) for x in range(len(members)) for y in place.values()]
    links = [point for x, ys in enumerate(members) if ys for point in ((x, ys[0]), (x, ys[-1]), (None, None))]
    shared = {"type": "scatter", "yaxis": "y2", "showlegend": False}
    return [
        {
            "x": [x for x, _ in links],
            "y": [y for _, y in links],
            "mode": "lines",
            "line": {"color": BLUE},
            "hoverinfo": "skip",
            **shared,
        },
        {
            "x": [x for x, _ in dots],
            "y": [y for _, y in dots],
            "customdata": [x for x, _ in dots],
            "hovertext": [hover[x] for x, _ in dots],
            "hoverinfo": "text",
            "mode": "markers",
            "marker": {"size": size, "color": [BLUE if y in members[x] else FAINT for x, y in dots]},
            **shared,
        },
    ]


def _set_sizes(sizes: list[int]) -> _Trace:
    return {
        "type": "bar",
        "x": sizes,
        "y": list(range(len(sizes))),
        "text": [f"{size:,}" for size in sizes],
        "orientation": "h",
        "xaxis": "x2",
        "yaxis": "y3",
        "marker": {"color": GREY},
        "textposition": "outside",
        "textfont": {"size": 11},
        "constraintext": "none",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }
