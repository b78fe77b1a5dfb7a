"""The choices that shape a fit."""

from dataclasses import dataclass, field
from numbers import Integral

from odmgm_core.errors import ODMGMError, check_choice
from odmgm_core.graphs.search import Search
from odmgm_core.model.regression import MODELS

STATISTICS = ("deviance", "combined")
DRAWS = 10_000
MOST_DRAWS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """See `ODMGM` for what each one means."""

    model: str = "inhomogeneous"
    statistic: str = "deviance"
    robust: bool = False
    seed: int = 0
    draws: int = DRAWS
    search: Search = field(default_factory=Search)

    def __post_init__(self) -> None:
        check_choice("model", self.model, MODELS)
        check_choice("statistic", self.statistic, STATISTICS)
        check_choice("robust", self.robust, (True, False))
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise ODMGMError(f"The seed is {self.seed!r}. Give a whole number from 0 up.")
        if not isinstance(self.draws, Integral) or not 100 <= self.draws <= MOST_DRAWS:
            raise ODMGMError(f"The number of draws is {self.draws!r}. Give one from 100 to {MOST_DRAWS:,}.")
        if not isinstance(self.search, Search):
            raise ODMGMError(
                f'The search is {self.search!r}. Give a Search, such as Search(method="forest").'
            )

    @property
    def pooled(self) -> bool:
        """Whether all cells share one variance."""
        return self.model != "inhomogeneous"
