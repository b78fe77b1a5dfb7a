"""The sidebar: the open table, the model's settings, and the files to take away."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

import streamlit as st

from dashboard import state
from dashboard.advice import MODEL_ADVICE, ROBUST_ADVICE, STATISTIC_ADVICE
from dashboard.reports.full import full_report
from dashboard.widgets.inputs import bound
from dashboard.widgets.text import say
from odmgm_core.analysis.project import Project
from odmgm_core.analysis.project_file import SUFFIX, write_project
from odmgm_core.errors import counted


def draw() -> None:
    project = state.project()
    with st.sidebar:
        if project is None or not state.usable(project):
            st.caption("Your data stay on this machine.")
            return
        study = state.current_study()
        rows, variables = study.dataset.frame.shape
        say(f"{project.table.name}\n{counted(rows, 'row')} × {counted(variables, 'variable')}", "caption")
        _model_settings(project)
        stem = PurePath(project.table.name).stem
        shared: dict[str, Any] = {"on_click": "ignore", "width": "stretch"}
        st.download_button(
            "Download report",
            lambda: full_report(study),
            f"{stem} report.html",
            "text/html",
            icon=":material/description:",
            **shared,
        )
        st.download_button(
            "Save project",
            lambda: write_project(study),
            stem + SUFFIX,
            "application/octet-stream",
            icon=":material/save:",
            **shared,
        )
        st.caption("A project file holds the whole table. Open it on the Data page.")


def change_options(**changes: Any) -> None:
    project = state.current_study().project
    state.update(replace(project, options=replace(project.options, **changes)))


def _model_settings(project: Project) -> None:
    options = project.options
    with st.popover("Model settings", icon=":material/tune:", width="stretch"):
        # Side by side, so that a laptop's screen holds it all.
        left, right = st.container(width=680).columns(2, gap="medium")
        for place, field, advice in ((left, "model", MODEL_ADVICE), (right, "statistic", STATISTIC_ADVICE)):
            bound(
                place.radio,
                field.capitalize(),
                getattr(options, field),
                lambda value, field=field: change_options(**{field: value}),  # type: ignore[misc]
                options=list(advice),
                captions=list(advice.values()),
            )
        bound(right.toggle, "Robust fit", options.robust, lambda value: change_options(robust=value))
        right.caption(ROBUST_ADVICE)
        bound(
            left.number_input,
            "Seed",
            options.seed,
            lambda value: change_options(seed=value),
            min_value=0,
            width=140,
        )
    changed = [options.model] if options.pooled else []
    changed += ["combined statistic"] * (options.statistic == "combined") + ["robust"] * options.robust
    if changed:
        st.caption(f"In use: {', '.join(changed)}.")
