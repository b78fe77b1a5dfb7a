"""Ranking a case among the reference's own rows, each scored by a model that never saw it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from odmgm_core.model.fitted import Fitted
from odmgm_core.model.ranking import Ranks, by_pattern
from odmgm_core.tables.encoding import Rows

FOLDS = 5


def assign_folds(size: int, seed: int) -> np.ndarray:
    return np.random.default_rng([seed, 0, 3]).permutation(size) % FOLDS


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Some rows of the reference, and a model fitted without them (None: without each in turn)."""

    fitted: Fitted
    positions: np.ndarray
    rows: Rows | None


class Calibration:
    """`extra` (variables × rows) is added to each held-out term: the combined statistic's second part."""

    def __init__(self, whole: Rows, parts: Sequence[HeldOut], extra: np.ndarray, seed: int) -> None:
        self._whole, self.parts, self._extra = whole, parts, extra
        self.terms = np.empty((len(whole.columns), len(whole)))
        """The held-out terms of the deviance, variables × rows."""
        for part in parts:
            self.terms[:, part.positions] = part.fitted.terms(part.rows, whole).values
        self._present = ~np.isnan(self.terms)
        self._filled = self.terms + extra if extra.any() else self.terms
        if not self._present.all():
            self._filled = self._with_donors(np.random.default_rng([seed, 0, 4]))

    def ranks(self, scores: np.ndarray, present: np.ndarray) -> Ranks:
        ranks = Ranks.zeros(len(scores))
        for where, held_out in by_pattern(present, self.sums, self.terms.shape[1]):
            ranks.count(where, scores[where], held_out)
        return ranks

    def own_ranks(self) -> Ranks:
        """Each row's held-out score among those of the other rows."""
        ranks = Ranks.zeros(self.terms.shape[1])
        for where, held_out in by_pattern(self._present, self.sums, self.terms.shape[1]):
            ranks.count(where, held_out[where], held_out)
        ranks.leave_out_own(slice(None))
        return ranks

    def sums(self, patterns: np.ndarray) -> np.ndarray:
        """Each row's (second axis) sum of just the terms in each pattern; NaN if it has none of them."""
        if patterns.all():
            sums = np.tile(self._filled.sum(axis=0), (patterns.shape[1], 1))
        else:
            sums = np.empty((patterns.shape[1], self.terms.shape[1]))
            for part in self.parts:
                sums[:, part.positions] = self._part_sums(part, patterns)
        if not (patterns.all() and self._present.all()):
            sums[patterns.T.astype(np.float32) @ self._present.astype(np.float32) == 0] = np.nan
        return sums

    def _part_sums(self, part: HeldOut, patterns: np.ndarray) -> np.ndarray:
        fitted = part.fitted
        sums = np.zeros((patterns.shape[1], len(part.positions)))
        observed = dict(zip(fitted.names, patterns, strict=True))
        for v, name in enumerate(fitted.names):
            usual, extra = self._filled[v, part.positions], self._extra[v, part.positions]
            for parents, where in fitted.parent_patterns(name, observed):
                term = usual
                if parents != fitted.graph.parents(name):
                    # The case lacks a parent, so the rows are scored without it too, if they have the rest.
                    refitted = fitted.term(name, parents, part.rows, self._whole)[0] + extra
                    term = np.where(np.isnan(refitted), usual, refitted)
                sums[where] += term
        return sums

    def _with_donors(self, rng: np.random.Generator) -> np.ndarray:
        """Fill each absent term from another row: one row where possible, as its terms go together."""
        filled, size = self._filled.copy(), self.terms.shape[1]
        favourites = rng.integers(size, size=(4, size))
        for terms, present in zip(filled, self._present, strict=True):
            absent, donors = np.flatnonzero(~present), np.flatnonzero(present)
            if len(donors):
                donor = rng.choice(donors, len(absent))
                for favourite in favourites[:, absent]:
                    donor = np.where(present[favourite], favourite, donor)
                terms[absent] = terms[donor]
            # One new term in (donors + 1) exceeds them all. Without that tail, a case that beats a few donors
            # would seem to beat every row. A χ² tail is exponential, with twice the mean for its scale.
            beyond = absent[rng.integers(len(donors) + 1, size=len(absent)) == 0]
            scale = 2 * max(terms[donors].sum() / max(len(donors), 1), 1)
            terms[beyond] = terms[donors].max(initial=0) + rng.exponential(scale, len(beyond))
        return filled
