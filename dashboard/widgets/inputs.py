"""Widgets that show a value kept elsewhere, and ask for it to be changed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from dashboard import state
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.workbench import Progress


def bound(
    widget: Callable[..., Any], label: str, value: Any, change: Callable[[Any], object], **options: Any
) -> None:
    """Draw `widget` showing `value`, and call `change` with a new one, which it may refuse."""
    key = options.pop("key", f"bound {label}")
    # Set on every run: after a change of page the key still holds the value, but the new widget does not.
    st.session_state[key] = value
    widget(label, key=key, on_change=lambda: state.attempt(change, st.session_state[key]), **options)


def remembered(
    widget: Callable[..., Any], label: str, name: str, among: list, default: Any = None, **options: Any
) -> Any:
    """A choice of what to show, which is kept across pages and a refresh."""
    value = state.choice(name)
    if value not in among:
        value = among[0] if default is None else default
    bound(
        widget,
        label,
        value,
        lambda new: state.choose(name, new),
        key=f"choice {name}",
        options=among,
        **options,
    )
    return value


def pick_class(study: Study, **options: Any) -> str:
    """The class that the graph and checks pages show."""
    if len(study.classes) == 1:
        return study.classes[0]
    return remembered(st.selectbox, "Class", "class", list(study.classes), **options)


def upload(label: str, receive: Callable[[bytes, str], object], **options: Any) -> None:
    """A file picker that hands over its file and then forgets it, so that it never shows a stale name."""
    round_ = st.session_state.get(f"uploads {label}", 0)
    key = f"upload {label} {round_}"

    def handle() -> None:
        if file := st.session_state[key]:
            st.session_state[f"uploads {label}"] = round_ + 1
            state.attempt(receive, file.getvalue(), file.name)

    st.file_uploader(label, key=key, on_change=handle, **options)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that appears only if there is work to do."""
    slot = st.empty()

    def show(doing: str, share: float) -> None:
        slot.progress(share, f"{doing}…")

    yield show
    slot.empty()
