"""The paper's null distribution of the deviance, by simulation from the fitted model."""

from functools import cached_property

import numpy as np

from odmgm_core.model.fitted import Fitted
from odmgm_core.model.ranking import Ranks, by_pattern


class Null:
    """Each `block` is an independent set of draws. Within one, every case meets the same random numbers."""

    def __init__(self, fitted: Fitted, draws: int, seed: int, block: int = 0) -> None:
        self._fitted, self._draws, self._seed = fitted, draws, (seed, block)
        self._cells = fitted.draw(draws, np.random.default_rng([*self._seed, 1]), cells_only=True)

    def ranks(self, deviance: np.ndarray, present: np.ndarray) -> Ranks:
        ranks = Ranks.zeros(len(deviance))
        for where, scores in by_pattern(present, self.sums, self._draws):
            ranks.count(where, deviance[where], scores)
        return ranks

    def sums(self, patterns: np.ndarray) -> np.ndarray:
        """Simulated deviances (second axis) of just the terms in each pattern (variables × patterns)."""
        return self._complete[None] if patterns.shape[1] == 1 and patterns.all() else self._sums(patterns)

    def term(self, name: str, parents: tuple[str, ...] | None = None) -> np.ndarray:
        """Draws of one variable's term. An untestable variable adds nothing."""
        rng = np.random.default_rng([*self._seed, 2, self._fitted.names.index(name)])
        terms = self._fitted.local(name, parents).null_terms(self._cells, rng)
        terms[np.isnan(terms)] = 0
        return terms

    @cached_property
    def _complete(self) -> np.ndarray:
        return sum((self.term(name) for name in self._fitted.names), np.zeros(self._draws))

    def _sums(self, patterns: np.ndarray) -> np.ndarray:
        sums = np.zeros((patterns.shape[1], self._draws))
        observed = dict(zip(self._fitted.names, patterns, strict=True))
        for name in self._fitted.names:
            for parents, where in self._fitted.parent_patterns(name, observed):
                term = self.term(name, parents)
                for pattern in where:
                    sums[pattern] += term
        return sums
