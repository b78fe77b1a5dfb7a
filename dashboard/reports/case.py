"""The report on one case."""

from dashboard.figures import deviances
from dashboard.reports.rendering import render
from odmgm_core.analysis.case import Case
from odmgm_core.analysis.summary import case_caveats, case_headline

_PANELS = 12  # As many as fit on a printed page.
_MOST_EXPLAINED = 30


def case_report(case: Case) -> str:
    classes = list(dict.fromkeys([*filter(None, [case.first_class]), *case.tested_classes]))[:_MOST_EXPLAINED]
    comparisons, verdicts = list(map(case.comparison, classes)), list(map(case.verdict, classes))
    figures = [
        deviances.case_figure(comparisons[k : k + _PANELS], verdicts[k : k + _PANELS])
        for k in range(0, len(classes), _PANELS)
    ]
    return render(
        "case.html",
        case.study,
        case.result,
        case=case,
        cases=None if case.data is case.study.dataset or case.typed else case.data,
        headline=case_headline(case.result, case.position),
        caveats=[*case_caveats(case.result, case.position), *case.study.notes()],
        classes=classes,
        figures=figures,
        how_to_read=deviances.how_to_read_case(comparisons),
    )
