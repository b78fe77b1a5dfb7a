"""A figure with its line on how to read it."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard.figures.style import CONFIG
from dashboard.widgets.text import say


def chart(figure: go.Figure, how_to_read: str, **options: Any) -> Any:
    """`options` go to `st.plotly_chart`, whose answer is returned."""
    answer = st.plotly_chart(figure, config=CONFIG, **options)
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
