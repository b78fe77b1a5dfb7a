"""Where a case's deviance falls, and why."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from odmgm_core.analysis.reasons import Reason, Wording, find_reasons
from odmgm_core.model.fallbacks import in_words
from odmgm_core.model.fitted import Fitted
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
        notable = [reason for reason in self.reasons if reason.p <= NOTABLE_P]
        notable = ([reason for reason in notable if not reason.far_fetched] or notable)[:_MOST_REASONS]
        return [reason.text for reason in self.reasons if reason in notable or reason.new_level]


def explain(fitted: Fitted, case: Rows, wording: Wording, *, combined: bool) -> Explanation:
    """`case` is one row that `fitted` has not seen."""
    graph, terms = fitted.graph, fitted.terms(case)
    term = dict(zip(fitted.names, terms.values[:, 0].tolist(), strict=True))
    notes = dict(zip(fitted.names, map(in_words, terms.fallbacks[:, 0]), strict=True))
    notes |= dict.fromkeys(case.gaps, "missing")
    by_variable = [
        (name, ", ".join(graph.parents(name)), term[name], notes[name]) for name in graph.numbering
    ]
    by_clique = [
        (
            ", ".join(clique.residual),
            ", ".join(clique.separator),
            np.nansum([term[v] for v in clique.residual]),
        )
        for clique in graph.cliques
    ]
    tested = [name for name in fitted.names if not np.isnan(term[name])]
    return Explanation(
        float(terms.deviance[0]),
        pd.DataFrame(by_variable, columns=["variable", "parents", "term", "fallback"]),
        pd.DataFrame(by_clique, columns=["residual", "separator", "term"]),
        find_reasons(fitted, case, tested, wording, marginal_too=combined),
        terms.present[:, 0],
    )
