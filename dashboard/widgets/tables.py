"""A table with its download beside it."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.figures.style import HEADINGS
from odmgm_core.tables.export import to_csv

_FALLBACK = "A gap or too few similar rows forced a simpler model, so the verdict is less sure."
_MEANINGS = {
    "deviance": "How badly the case fits the class. The larger, the more unusual.",
    "cell": "The rows that share one combination of the categories that this variable depends on.",
    "parents": "The variables that this one is predicted from.",
    "fallback": _FALLBACK,
    "fall-back in": _FALLBACK,
}
_FORMATS = {"deviance": "%.1f", "BIC difference": "%.1f", "term": "%.2f", "r2": "%.3f"}


def download(frame: Callable[[], pd.DataFrame], file_name: str, label: str = "Download CSV") -> None:
    """A button that builds its CSV file only when clicked."""
    st.download_button(
        label,
        lambda: to_csv(frame()),
        file_name,
        "text/csv",
        key=f"download {file_name}",
        on_click="ignore",
        icon=":material/download:",
    )


def compact(frame: pd.DataFrame, most_rows: int = 11) -> dict[str, Any]:
    """Options for a grid that is as high as its rows, and scrolls past `most_rows`."""
    # Half a row shows that there are more.
    rows = max(len(frame), 1) if len(frame) <= most_rows else most_rows - 0.5
    return {"hide_index": True, "placeholder": "", "row_height": 30, "height": 35 + int(30 * rows)}


def readable(frame: pd.DataFrame) -> dict[str, Any]:
    """The `column_config` of a table that ODMGM made: plain headings, their meanings, and rounding."""
    config: dict[str, Any] = {}
    for name, column in frame.items():
        heading, meaning = HEADINGS.get(name), _MEANINGS.get(name)
        if column.dtype == float:
            config[name] = st.column_config.NumberColumn(
                heading, help=meaning, format=_FORMATS.get(name, "%.3g")
            )
        else:
            config[name] = st.column_config.Column(heading, help=meaning)
    return config


def show_table(frame: pd.DataFrame, file_name: str, **options: Any) -> None:
    """Draw the table and its download. `options` go to `st.dataframe`."""
    options.setdefault("column_config", readable(frame))
    st.dataframe(frame, **compact(frame) | options)
    download(lambda: frame, file_name)
