"""Whether the paper's null holds its level on a class's own held-out rows."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from odmgm_core.analysis.rates import wilson_interval
from odmgm_core.errors import percent
from odmgm_core.model.fitted import Terms
from odmgm_core.model.ranking import Ranks, by_pattern
from odmgm_core.model.reference import Reference


@dataclass(frozen=True, eq=False)
class Level:
    held_out: np.ndarray
    """Each row's deviance under a model that never saw it."""
    p_model: np.ndarray
    simulated: np.ndarray
    """Deviances under the paper's null, with the same gaps as the rows."""
    set_aside: int
    """How many more rows the robust fit left out."""

    @property
    def proviso(self) -> str:
        return (
            f" That leaves out the {self.set_aside:,} that the robust fit set aside."
            if self.set_aside
            else ""
        )

    def observed(self, nominal: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The share of rows excluded at each nominal level, with its 95% interval."""
        rate = (self.p_model <= nominal[:, None]).mean(axis=1)
        return rate, *wilson_interval(rate, len(self.p_model))

    def upshot(self, alpha: float) -> str:
        rate, low, high = (percent(float(value[0]), 2) for value in self.observed(np.array([alpha])))
        return (
            f"At {percent(alpha)}, the paper's null would exclude {rate} of this class's own rows "
            f"(95% interval {low} to {high}).{self.proviso}"
        )


def check_level(reference: Reference) -> Level | None:
    """None where too few rows leave nothing to hold out."""
    values = reference.calibration.terms
    values = values[:, ~np.isnan(values).all(axis=0)]
    terms, size, draws = (
        Terms(values, np.zeros(values.shape, np.uint8)),
        values.shape[1],
        reference.options.draws,
    )
    if not size:
        return None
    ranks, simulated = Ranks.zeros(size), []
    for where, scores in by_pattern(terms.present, reference.null.sums, draws):
        ranks.count(where, terms.deviance[where], scores)
        simulated.append(
            scores[(where[0] * draws // size + np.arange(ceil(draws * len(where) / size))) % draws]
        )
    return Level(terms.deviance, ranks.p, np.concatenate(simulated), int(reference.basis.strays.sum()))
