"""The report on a whole analysis."""

from typing import Any

from markupsafe import Markup

from dashboard.figures import deviances, facets, upset
from dashboard.figures.graph_layout import graph_layout
from dashboard.figures.graph_picture import graph_svg
from dashboard.reports.rendering import render
from odmgm_core.analysis.case import outlying_cases
from odmgm_core.analysis.checks.class_checks import all_checks, screening_sentence
from odmgm_core.analysis.intersections import intersections
from odmgm_core.analysis.rates import rejection_rates
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.summary import case_headline, caveats, headline, rates_sentence
from odmgm_core.graphs.evidence import edge_strengths
from odmgm_core.tables.dataset import Dataset

_MOST_EXPLAINED = 15
_BARS = 14


def full_report(study: Study) -> str:
    """The table's own rows and, if the project has a file of cases, those first."""
    result, cases = study.result(), study.cases
    parts = [_part(study, study.dataset, result, "row")]
    if cases is not None:
        parts.insert(0, _part(study, cases, study.test_cases(cases), "case"))
    rates = rejection_rates(result)
    tested = [] if study.screening else list(dict.fromkeys(rates.tested_class))[: facets.MOST_PANELS]
    # Each figure is at most a page high, so that printing cuts none.
    step = 4 if len(study.classes) > 10 else 8
    return render(
        "full.html",
        study,
        result,
        cases=cases,
        parts=parts,
        rates_sentence=screening_sentence(study, result) if study.screening else rates_sentence(rates),
        facets=[
            facets.facets(
                rates[rates.tested_class.isin(tested[k : k + step])], list(study.classes), result.alpha, 4
            )
            for k in range(0, len(tested), step)
        ],
        facets_reading=facets.HOW_TO_READ,
        checks=all_checks(study),
        graphs={name: _picture(study, name) for name in study.classes},
        case_headline=case_headline,
    )


def _part(study: Study, data: Dataset, result: Result, noun: str) -> dict[str, Any]:
    figure, reading = None, ""
    if result.screening and result.judged.any():
        figure, reading = deviances.ranked_figure(result), deviances.HOW_TO_READ_RANKED
    elif result.decided.any():
        found = intersections(result, _BARS)
        figure, reading = upset.upset(found), upset.how_to_read(found)
    return {
        "noun": noun,
        "headline": headline(result, noun),
        "caveats": [*caveats(result, noun), *study.notes()],
        "figure": figure,
        "reading": reading,
        "outlying": outlying_cases(study, data, result, _MOST_EXPLAINED),
    }


def _picture(study: Study, name: str) -> Markup:
    graph = study.graph(name)
    gains = (
        {entry.edge: entry.gain for entry in edge_strengths(graph, study.scores(name))} if graph.edges else {}
    )
    return Markup(
        graph_svg(
            graph, gains=gains, layout=graph_layout(study.basis(name).graph), title=f"The graph of {name}"
        )
    )
