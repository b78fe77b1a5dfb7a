"""The palette and settings that all figures share. The colours are Okabe and Ito's colour-blind-safe set."""

import html
from typing import Any

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW = "#56B4E9", "#CC79A7", "#F0E442"
# Greys that show on the light and on the dark theme.
GREY, FAINT = "#8A8F98", "rgba(138, 143, 152, 0.22)"
CLASS_COLOURS = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, YELLOW)

METHOD_NAMES = {
    "calibrated": "ODMGM calibrated",
    "model": "ODMGM, paper's null",
    "iforest": "IsolationForest",
}
METHOD_COLOURS = {"calibrated": BLUE, "model": ORANGE, "iforest": GREEN}
METHOD_SYMBOLS = {"calibrated": "circle", "model": "diamond", "iforest": "square"}
# What a reader sees in place of a column's name. Downloads keep the names.
HEADINGS = {
    "tested_class": "class",
    "p_calibrated": "p, calibrated",
    "p_model": "p, paper's null",
    "p_adjusted": "p, adjusted",
    "class_size": "rows in class",
    "fallback": "fall-backs",
    "r2": "R²",
}

LEGEND = {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top", "traceorder": "normal"}
CONFIG: dict[str, Any] = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
    "toImageButtonOptions": {"scale": 2},
}


def label(text: object, most: int = 0) -> str:
    """Text that plotly shows as it is, cut short past `most` characters."""
    plain = str(text)
    if 0 < most < len(plain):
        plain = plain[: most - 1] + "…"
    # Plotly reads tags, $…$ as mathematics, and %{…} in hover templates.
    return html.escape(plain, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def axis_title(text: str) -> dict[str, Any]:
    return {"text": text, "font": {"size": 12}, "standoff": 8}
