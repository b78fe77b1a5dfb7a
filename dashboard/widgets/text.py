"""Showing text that may hold a user's names and values.

Streamlit reads Markdown, images and links included, in most of its elements. So such text goes through
`say`, or through `literal` where a label must be Markdown.
"""

import html
import re
from typing import Literal

import streamlit as st

_BOX = "padding:.55rem .8rem;border-radius:.4rem;border-left:4px solid {0};background:{0}1f"
_STYLES = {
    "plain": "",
    "lead": "font-size:1.15rem",
    "heading": "font-size:1.1rem;font-weight:600",
    "caption": "font-size:.9rem;opacity:.75",
    "info": _BOX.format("#0072B2"),
    "success": _BOX.format("#009E73"),
    "warning": _BOX.format("#E69F00"),
    "error": _BOX.format("#D55E00"),
}
Tone = Literal["plain", "lead", "heading", "caption", "info", "success", "warning", "error"]


def say(text: str, tone: Tone = "plain") -> None:
    """A paragraph of plain text. Line breaks are kept."""
    role = ' role="alert"' if tone == "error" else ""
    style = f"white-space:pre-line;overflow-wrap:anywhere;{_STYLES[tone]}"
    st.html(f'<div class="say-{tone}"{role} style="{style}">{html.escape(text)}</div>')


def bullets(items: list[str] | tuple[str, ...], heading: str = "") -> None:
    """A list of plain text."""
    if items:
        lines = "".join(f"<li>{html.escape(item)}</li>" for item in items)
        above = f"<strong>{html.escape(heading)}</strong>" if heading else ""
        listed = f'<ul style="margin:0;padding-left:1.2rem">{lines}</ul>'
        st.html(f'<div style="overflow-wrap:anywhere">{above}{listed}</div>')


def literal(text: str) -> str:
    """Markdown that shows the text as it is: unchanged if it is plainly harmless, else as a code span."""
    text = " ".join(text.split())
    if re.fullmatch(r"[^\W_]+(?:(?:[ ,(]+|\) ?|[_/-])[^\W_]+)*\)?", text):
        return text
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}"
