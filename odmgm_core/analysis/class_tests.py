"""Every row tested against one class: the unit of work that is cached and run in parallel."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control

from odmgm_core.model.basis import UntestableError
from odmgm_core.model.fallbacks import describe
from odmgm_core.model.null import Null
from odmgm_core.model.ranking import Ranks
from odmgm_core.model.reference import Reference, Scores
from odmgm_core.tables.encoding import Rows

_TAIL = 0.01
_BLOCK = 100_000


@dataclass(frozen=True, eq=False)
class ClassTests:
    """As `Scores`, with the fall-backs in words. `size` is the number of reference rows."""

    size: int
    deviance: np.ndarray
    p_model: np.ndarray
    p_calibrated: np.ndarray
    ranked_among: np.ndarray
    fallback: pd.Categorical


def run_tests(build: Callable[[], Reference], rows: Rows, members: np.ndarray) -> ClassTests:
    """`members` marks the rows that the reference is made from, which are left out of their own test."""
    scores = Scores.empty(len(rows.columns), len(rows))
    try:
        reference = build()
    except UntestableError as error:
        size = error.size
    else:
        size = len(reference.rows)
        scores.put(~members, reference.test(rows.take(~members)))
        if members.any():
            scores.put(members, reference.own_scores)
    fallback = describe(scores.fallbacks, list(rows.columns))
    return ClassTests(
        size, scores.deviance, scores.p_model, scores.p_calibrated, scores.ranked_among, fallback
    )


def adjusted_p_values(reference: Reference, rows: Rows, alpha: float) -> np.ndarray:
    """Benjamini-Hochberg adjusted `p_model` of the rows that the reference was made from.

    The smallest must be told from alpha / n, so the rows in the tail meet 10 n / alpha further draws.
    """
    scores = reference.own_scores
    p, tested = scores.p_model.copy(), ~np.isnan(scores.p_model)
    if len(tail := np.flatnonzero(p <= max(_TAIL, 10 / reference.options.draws))):
        present = ~np.isnan(reference.fitted.terms(rows.take(tail)).values)
        total = Ranks.zeros(len(tail))
        for block in range(1, ceil(10 * tested.sum() / alpha / _BLOCK) + 1):
            null = Null(reference.fitted, _BLOCK, reference.options.seed, block)
            ranks = null.ranks(scores.deviance[tail], present)
            total = Ranks(total.at_least + ranks.at_least, total.among + ranks.among)
        p[tail] = total.p
    p[tested] = false_discovery_control(p[tested])
    return p
