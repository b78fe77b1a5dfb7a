"""How surprising each of a case's values is given all its neighbours in the graph, in words.

The deviance's terms cannot say which value is wrong: an error in one variable shows in its children.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.special import logsumexp

from odmgm_core.errors import counted, listing, percent
from odmgm_core.model.counts import Counts
from odmgm_core.model.fallbacks import Fallback
from odmgm_core.model.fitted import Fitted
from odmgm_core.model.regression import Regression
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.transforms import TRANSFORMS

_FAR_OUT_P = 0.001


@dataclass(frozen=True)
class Reason:
    variable: str
    text: str
    p: float
    """The chance of a value at least this unexpected, given the neighbours."""
    surprise: float
    """Minus the log of the value's probability, on one scale for levels and measurements."""
    new_level: bool = False
    far_fetched: bool = False
    """Whether the expected range lies beyond all the reference's values, as a wild neighbour can make it."""


@dataclass(frozen=True)
class Wording:
    transforms: Mapping[str, str]
    whole: str
    """What to call the reference."""
    own: bool
    """Whether the case is one of the reference's own rows, left out."""


def find_reasons(
    fitted: Fitted,
    case: Rows,
    names: Sequence[str],
    wording: Wording,
    *,
    marginal_too: bool,
) -> tuple[Reason, ...]:
    """A reason per named variable, the most surprising first.

    `marginal_too` also judges each measurement on its own.
    """
    reasons = []
    for name in names:
        neighbours = [
            v for v in fitted.graph.numbering if fitted.graph.has_edge(name, v) and v not in case.gaps
        ]
        if name in case.levels:
            reasons.append(_level_reason(fitted, case, name, neighbours, wording))
        else:
            givens = [neighbours, []] if marginal_too and neighbours else [neighbours]
            found = [_value_reason(fitted, case, name, given, wording) for given in givens]
            reasons.append(max(found, key=lambda reason: reason.surprise))
    return tuple(sorted(reasons, key=lambda reason: -reason.surprise))


def _value_reason(fitted: Fitted, case: Rows, name: str, given: Sequence[str], wording: Wording) -> Reason:
    regression, transform = fitted.local(name, given), wording.transforms.get(name, "none")
    assert isinstance(regression, Regression)
    prediction = regression.predict(case)
    residual, scale, df = prediction.residual[0], prediction.scale[0], prediction.df[0]
    t = abs(residual / scale)
    log_p = np.log(2) + stats.t.logsf(t, df)
    if not np.isfinite(log_p):
        log_p = -df / 2 * np.log1p(min(t, 1e150) ** 2 / df)
    # A tail area overstates the evidence beside a level's probability. −e p log p is the usual bound.
    surprise = -log_p - 1 - np.log(-log_p) if log_p < -1 else 0.0

    reach = stats.t.ppf(0.975, df) * scale
    value, low, high = TRANSFORMS[transform].backward(
        case[name][0] + np.array([0, -residual - reach, reach - residual])
    )
    if transform == "none" and high > 0 and regression.rows[name].min() >= 0:
        low = max(low, 0)
    fallback, cell = Fallback(int(prediction.fallback[0])), regression.cells.find(case)[0]
    group = f"the {counted(len(regression.rows), 'row')} of {wording.whole}"
    if regression.discrete and Fallback.ALL_ROWS not in fallback:
        levels = listing(f"{v} = {case.levels[v][case[v][0]]}" for v in regression.discrete)
        if cell >= 0 and fitted.model == "inhomogeneous" and Fallback.POOLED not in fallback:
            group = (
                f"the {counted(int(regression.cells.sizes[cell]), 'row')} of {wording.whole} with {levels}"
            )
        else:
            group += f", allowing for {levels}"
    if regression.continuous:
        some = "some of " if Fallback.FEWER_PARENTS in fallback else ""
        group += f", given {some}its {listing(regression.continuous, 4)}"
    text = f"{name} is {value:.10g}; among {group}, {_interval(low, high, value)} is expected"
    centre, seen = case[name][0] - residual, regression.rows[name]
    far_fetched = bool(centre + reach < seen.min() or centre - reach > seen.max())
    return Reason(name, text, float(np.exp(log_p)), float(surprise), far_fetched=far_fetched)


def _interval(low: float, high: float, value: float) -> str:
    """Both ends to about two digits, and to more if rounding would take in a value that lies outside."""
    step = min(high - low, low) if low > 0 else high - low
    fewest = 1 - int(np.floor(np.log10(step))) if step > 0 else 0
    for decimals in range(fewest, fewest + 4):
        ends = [round(float(end), decimals) + 0 for end in (low, high)]
        if (ends[0] <= value <= ends[1]) == (low <= value <= high):
            break
    return " to ".join(f"{end:.12g}" for end in ends)


def _level_reason(
    fitted: Fitted, case: Rows, name: str, neighbours: Sequence[str], wording: Wording
) -> Reason:
    """The chance of each level in turn, from the local models of the variable and of its children."""
    reference, own = fitted.reference, int(case[name][0])
    seen, counts = np.unique(reference[name][reference.complete([name])], return_counts=True)
    level, size = case.levels[name][own], int(counts.sum())
    candidates = np.union1d(seen, [own])
    variants = case.take(np.zeros(len(candidates), np.intp)).replace({name: candidates})

    log_chance = np.zeros(len(candidates))
    for member in [name, *(v for v in neighbours if name in fitted.graph.parents(v))]:
        local = fitted.local(member, [v for v in fitted.graph.parents(member) if v not in case.gaps])
        density = _log_density(local, variants)
        if np.isfinite(density).all():
            log_chance += density
    log_chance -= logsumexp(log_chance)
    log_own = float(log_chance[candidates == own][0])

    if own not in seen:
        surprise = max(-log_own, np.log(size + 1))
        text = f"no {'other ' * wording.own}row of {wording.whole} has {name} = {level} (0 of {size:,})"
        return Reason(name, text, 1 / (size + 1), float(surprise), new_level=True)
    text = (
        f"{name} is {level}, "
        f"as in {int(counts[seen == own][0]):,} of the {counted(size, 'row')} of {wording.whole}"
    )
    if neighbours:
        best = case.levels[name][candidates[log_chance.argmax()]]
        chance = "under 0.1%" if log_own < np.log(0.001) else percent(np.exp(log_own), 2)
        text += f"; given its {listing(neighbours, 4)}, the chance of that is {chance}"
        text += f", and {best} is expected" if best != level else ""
    return Reason(name, text, float(np.exp(log_chance[log_chance <= log_own]).sum()), -log_own)


def _log_density(local: Counts | Regression, rows: Rows) -> np.ndarray:
    if isinstance(local, Regression):
        found = local.predict(rows)
        # A measurement that is far out whatever the level is the oddity itself, and says nothing of it.
        if not (2 * stats.t.sf(np.abs(found.residual / found.scale), found.df) > _FAR_OUT_P).any():
            return np.zeros(len(rows))
        return stats.t.logpdf(np.clip(found.residual / found.scale, -1e150, 1e150), found.df) - np.log(
            found.scale
        )
    # Half a row is added to each level, so that an empty count is unlikely and not impossible.
    table = local.counts(rows)
    own = np.pad(table, [(0, 0), (0, 1)])[np.arange(len(rows)), np.minimum(rows[local.name], table.shape[1])]
    return np.log((own + 0.5) / (table.sum(axis=1) + 0.5 * max(local.level_count, 2)))
