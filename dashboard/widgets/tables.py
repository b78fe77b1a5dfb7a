"""A table with its download beside it."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from odmgm_core.tables.export import to_csv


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


def show_table(frame: pd.DataFrame, file_name: str, **options: Any) -> None:
    """Draw the table and its download. `options` go to `st.dataframe`."""
    st.dataframe(frame, **compact(frame) | options)
    download(lambda: frame, file_name)
