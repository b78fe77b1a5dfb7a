"""P-values by rank, each case among scores made of the same terms as its own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from odmgm_core.tables.cells import groups, number_combinations

_TIE = 1e-9
_CHUNK_SCORES = 10_000_000


@dataclass(frozen=True, eq=False)
class Ranks:
    """For each case: how many reference scores are at least its own, and how many there are."""

    at_least: np.ndarray
    among: np.ndarray

    @classmethod
    def zeros(cls, size: int) -> Self:
        return cls(np.zeros(size, np.int64), np.zeros(size, np.int64))

    @property
    def p(self) -> np.ndarray:
        return (1 + self.at_least) / (1 + self.among)

    def count(self, where: np.ndarray, scores: np.ndarray, reference: np.ndarray) -> None:
        """Add the reference's scores to the tally of the cases at `where`. Near-equal scores tie."""
        ordered = np.sort(reference[~np.isnan(reference)])
        self.at_least[where] += len(ordered) - np.searchsorted(ordered, scores - _TIE * (1 + np.abs(scores)))
        self.among[where] += len(ordered)

    def leave_out_own(self, where: np.ndarray | slice) -> None:
        """For cases that were counted against scores that include their own."""
        for tally in (self.at_least, self.among):
            tally[where] = np.maximum(tally[where] - 1, 0)


def by_pattern(
    present: np.ndarray, sums: Callable[[np.ndarray], np.ndarray], width: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The positions of the cases that have the same terms, with the reference scores for those terms.

    `present` is variables × cases. `sums` turns variables × patterns into patterns × `width` scores.
    """
    pattern, example = number_combinations(present[~present.all(axis=1)], present.shape[1])
    members = [where for _, where in groups(pattern)]
    step = max(1, _CHUNK_SCORES // max(width, 1))
    for start in range(0, len(members), step):
        yield from zip(
            members[start : start + step], sums(present[:, example[start : start + step]]), strict=True
        )
