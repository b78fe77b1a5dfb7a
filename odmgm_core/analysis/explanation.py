"""Where a case's deviance falls, and why."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from odmgm_core.analysis.reasons import Reason, find_reasons
from odmgm_core.model.fallbacks import WORDS
from odmgm_core.model.fitted import Fitted
from odmgm_core.model.reference import Reference
from odmgm_core.tables.encoding import Rows

NOTABLE_P = 0.05
_MOST_REASONS = 5


@dataclass(frozen=True, eq=False)
class Explanation:
    deviance: float
    terms: pd.DataFrame
    """variable, parents, term, fallback; in the order of the perfect numbering."""
    cliques: pd.DataFrame
    """residual, separator, term: the sum over each clique's residual."""
    reasons: tuple[Reason, ...]
    """One per tested variable, the most surprising first."""
    present: np.ndarray
    """Which variables have a term."""

    def main_reasons(self) -> list[str]:
        """The few surprising values in words. A level that the class lacks is always among them."""
        notable = [reason for reason in self.reasons if reason.p <= NOTABLE_P][:_MOST_REASONS]
        return [reason.text for reason in self.reasons if reason in notable or reason.new_level]


def explain(reference: Reference, case: Rows, own: int | None, transforms: Mapping[str, str]) -> Explanation:
    """`case` is one row. If the reference was made from it, `own` is its position among those rows."""
    fitted = reference.fitted
    if own is not None and reference.basis.kept[own]:
        held_out = int(reference.basis.kept[:own].sum())
        others = reference.rows.take(np.arange(len(reference.rows)) != held_out)
        fitted = Fitted(others, fitted.graph, fitted.model, fitted.floors)
    graph, terms = fitted.graph, fitted.terms(case)
    term = dict(zip(fitted.names, terms.values[:, 0].tolist(), strict=True))
    flags = dict(zip(fitted.names, terms.fallbacks[:, 0].tolist(), strict=True))
    by_variable = [
        (
            name,
            ", ".join(map(str, graph.parents(name))),
            term[name],
            "missing"
            if name in case.gaps
            else "; ".join(WORDS[kind] for kind in WORDS if flags[name] & kind),
        )
        for name in graph.numbering
    ]
    by_clique = [
        (
            ", ".join(map(str, c.residual)),
            ", ".join(map(str, c.separator)),
            np.nansum([term[v] for v in c.residual]),
        )
        for c in graph.cliques
    ]
    tested = [name for name in fitted.names if not np.isnan(term[name])]
    return Explanation(
        float(terms.deviance[0]),
        pd.DataFrame(by_variable, columns=["variable", "parents", "term", "fallback"]),
        pd.DataFrame(by_clique, columns=["residual", "separator", "term"]),
        find_reasons(
            fitted, case, tested, transforms, marginal_too=reference.options.statistic == "combined"
        ),
        terms.present[:, 0],
    )
