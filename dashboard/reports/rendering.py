"""What both reports share: the templates, figures that draw offline, and where the numbers came from."""

import platform
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from dashboard.figures.style import CONFIG, HEADINGS
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.summary import NULL_NAMES
from odmgm_core.errors import listing
from odmgm_core.graphs.unchecked import edge_name
from odmgm_core.tables.transforms import transformed_name

# The text width of an A4 or Letter page, so that a figure prints as it shows.
_WIDTH = 700


def render(template: str, study: Study, result: Result, **content: Any) -> str:
    environment = Environment(
        loader=PackageLoader("dashboard.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.filters.update(figure=_figure, cell=_cell, heading=lambda name: HEADINGS.get(name, name))
    return environment.get_template(template).render(
        study=study,
        result=result,
        today=date.today().isoformat(),
        plotly=Markup(get_plotlyjs()),
        settings=_settings(study, result),
        **content,
    )


def _figure(figure: go.Figure) -> Markup:
    figure.update_layout(template="plotly_white", width=_WIDTH, font={"size": 12, "color": "#1c2128"})
    return Markup(
        figure.to_html(full_html=False, include_plotlyjs=False, config=CONFIG | {"responsive": False})
    )


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:,.1f}" if abs(value) >= 10 else f"{value:.3g}"
    return str(value)


def _settings(study: Study, result: Result) -> dict[str, str]:
    project, data = study.project, study.dataset
    options, search = project.options, project.options.search
    graphs = f"{search.method} search, penalty {str(search.penalty).upper()}"
    for words, edges in (("required", search.required), ("forbidden", search.forbidden)):
        graphs += f"; {words}: {listing(map(edge_name, edges), len(edges))}" if edges else ""
    return {
        "Class column": project.class_column or "none",
        "ID column": project.id_column or "none: rows are numbered from 1",
        "Discrete": ", ".join(data.discrete) or "none",
        "Continuous": ", ".join(
            transformed_name(v, project.transforms.get(v, "none")) for v in data.continuous
        )
        or "none",
        "Verdicts": f"alpha {result.alpha:g}, {NULL_NAMES[result.null]}"
        + ", Benjamini-Hochberg adjusted" * (result.p_adjusted is not None),
        "Model": f"{options.model}, {options.statistic} statistic" + ", robust fit" * options.robust,
        "Graphs": graphs + (f"; supplied for {listing(project.graphs)}" if project.graphs else ""),
        "Seed": f"{options.seed}, with {options.draws:,} draws of the null",
        "Versions": ", ".join(
            [
                *map(_version, ("odmgm", "numpy", "scipy", "pandas", "scikit-learn")),
                f"Python {platform.python_version()}",
            ]
        ),
    }


def _version(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return f"{package} (run from its source)"
