"""A figure with its line on how to read it."""

from hashlib import sha256
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard.figures.style import CONFIG, GREY
from dashboard.widgets.text import say

# Figures are dark on white, which is how they are saved. On the page they take its colours, light or dark.
STYLE = """
.stPlotlyChart .main-svg { background: transparent !important; }
.stPlotlyChart :is(.cartesianlayer, .infolayer) text:not(.bartext-inside) { fill: currentColor !important; }
"""
_CLEAR = "rgba(0,0,0,0)"
_LOOK = {
    "font": {"family": '"Source Sans", sans-serif'},
    "plot_bgcolor": _CLEAR,
    "legend": {"bgcolor": _CLEAR},
    "margin": {"pad": 6},
    "modebar": {"bgcolor": _CLEAR, "color": GREY, "activecolor": GREY},
    "hoverlabel": {"bgcolor": "#1c2128", "bordercolor": GREY, "font": {"color": "white"}},
}


def chart(figure: go.Figure, how_to_read: str, **options: Any) -> Any:
    """`options` go to `st.plotly_chart`, whose answer is returned."""
    figure.layout.update(_LOOK)
    _draw_once(figure, clickable="on_select" in options)
    answer = st.plotly_chart(figure, config=CONFIG, theme=None, **options)
    say(how_to_read, "caption")
    return answer


def clicked(answer: Any) -> int | None:
    """The `customdata` of the point that is selected."""
    if not answer.selection.points:
        return None
    data = answer.selection.points[0].get("customdata")
    if isinstance(data, dict):
        data = list(data.values())
    if isinstance(data, list):
        data = data[0]
    return None if data is None else int(data)


def _draw_once(figure: go.Figure, clickable: bool) -> None:
    """Streamlit hands plotly each new figure and then a copy, which is drawn too if it seems to differ.

    It does if it has a template, as under Streamlit's theme; if Streamlit had to add a setting; or if its
    data are NumPy arrays, or lists with no revision. The revision is a digest, so it cannot hide a change.
    """
    figure.layout.template, figure.layout.autosize = None, True
    if clickable:
        figure.layout.update(clickmode="event+select", dragmode="pan", hovermode="closest")
    figure.layout.datarevision = sha256(figure.to_json().encode()).hexdigest()
