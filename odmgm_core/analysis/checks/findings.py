"""What most needs a look in a class's residuals.

A finding must be large enough to matter and clear of sampling noise: the first keeps a large class from being
all red, the second a small one. Its severity is the size of the effect over the least that is reported.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from odmgm_core.analysis.checks.residuals import Residuals, skewness_and_kurtosis
from odmgm_core.errors import percent
from odmgm_core.model.regression import Regression
from odmgm_core.tables.cells import groups
from odmgm_core.tables.precision import spread
from odmgm_core.tables.transforms import TRANSFORMS

_NOISE_P = 1e-4
LEAST_ROWS = 15
_LEAST_CELL_ROWS, _LEAST_CELL_SHARE = 50, 0.2
_SKEWNESS = 0.8
_TAIL_SHARE = 0.02
_INFLATION = 1.5
_PILE_SHARE = 0.15
_SD_RATIO = 1.75
_CURVE_SHARE = 0.08
_THIN_SHARE = 0.05


@dataclass(frozen=True)
class Finding:
    variable: str
    kind: str
    severity: float
    text: str
    step: str


def rank_findings(checked: Sequence[Residuals]) -> list[Finding]:
    """The findings on all of a class's continuous variables, the most severe first."""
    found = {residuals.name: _findings(residuals) for residuals in checked}
    skewed = {f.variable: f.severity for findings in found.values() for f in findings if f.kind == "skew"}
    ranked = []
    for residuals in checked:
        causes = [parent for parent in residuals.regression.continuous if parent in skewed]
        for finding in found[residuals.name]:
            if causes and finding.kind in ("curvature", "unequal variance", "heavy tails"):
                # A skewed parent bends its children's regressions, so it comes before them.
                step = f"First transform its skewed parent {causes[0]}. Then look again. {finding.step}"
                finding = replace(
                    finding, severity=min(finding.severity, 0.99 * skewed[causes[0]]), step=step
                )
            ranked.append(finding)
    return sorted(ranked, key=lambda finding: -finding.severity)


def _findings(residuals: Residuals) -> list[Finding]:
    """At most one finding on the shape, as each fault also shows as the later ones."""
    if not len(residuals.values):
        return []
    shape = None
    if np.isfinite(residuals.standardised).sum() >= LEAST_ROWS:
        shape = _pile_up(residuals)
        if shape is None and np.nanstd(residuals.standardised) > 1e-3:  # Else it is a sum of its parents.
            rivals = filter(None, [_worst(_skew, residuals), _curvature(residuals)])
            shape = max(rivals, key=lambda finding: finding.severity, default=None)
            shape = shape or _unequal_variance(residuals) or _worst(_heavy_tails, residuals)
    return [finding for finding in (shape, _thin_cells(residuals)) if finding]


def _worst(check: Callable[[Residuals, np.ndarray], Finding | None], residuals: Residuals) -> Finding | None:
    """The check on all rows or, since well-behaved cells can hide a bad one, on each sizeable cell."""
    known = np.isfinite(residuals.standardised)
    if finding := check(residuals, np.flatnonzero(known)):
        return finding
    found = [
        replace(finding, text=f"In the cell ({residuals.cell_name(cell)}), {finding.text}")
        for cell in residuals.cells
        if max(_LEAST_CELL_ROWS, _LEAST_CELL_SHARE * len(known)) <= known[cell.rows].sum() < known.sum()
        and (finding := check(residuals, cell.rows[known[cell.rows]]))
    ]
    return max(found, key=lambda finding: finding.severity, default=None)


def _pile_up(residuals: Residuals) -> Finding | None:
    name, size = residuals.name, len(residuals.values)
    distinct, counts = np.unique(residuals.values, return_counts=True)
    share, value = counts.max() / size, TRANSFORMS[residuals.transform].backward(distinct[counts.argmax()])
    if len(distinct) > 3:
        # Rounding alone puts this share of a Gaussian on its commonest value.
        step = np.median(np.diff(distinct))
        expected = min(
            step / (np.sqrt(2 * np.pi) * min(residuals.values.std(), 1.5 * spread(residuals.values))), 0.4
        )
        if (
            share < max(_PILE_SHARE, 2.5 * expected)
            or stats.binom.sf(counts.max() - 1, size, expected) > _NOISE_P
        ):
            return None
    text = f"{name} piles up at one value: {percent(share, 2)} of the rows have {value:.6g}."
    advice = (
        "Treat it as discrete."
        if len(distinct) <= 12
        else "Group its values and treat it as discrete, or ignore it."
    )
    return Finding(name, "pile-up", 1 + share / _PILE_SHARE / 2, text, advice)


def _skew(residuals: Residuals, rows: np.ndarray) -> Finding | None:
    z = np.sort(residuals.standardised[rows])
    cut = 1 + len(z) // 200  # so that a few strays are not taken for skew
    skewness, _ = skewness_and_kurtosis(z[cut:-cut])
    low, middle, high = np.quantile(z, [0.05, 0.5, 0.95])
    # Heavy tails make the third moment erratic; in real skew the quantiles lean the same way.
    leaning = np.sign(skewness) * (high + low - 2 * middle) > 0.12 * (high - low)
    if not (abs(skewness) >= max(_SKEWNESS, stats.norm.isf(_NOISE_P) * np.sqrt(6 / len(z))) and leaning):
        return None
    least = residuals.values.min()
    if residuals.transform != "none":
        advice = "Try another transform, or none. Otherwise keep to the calibrated null."
    elif skewness > 0 and least >= 0:
        advice = "Try a log transform." if least > 0 else "Try a square-root transform."
    else:
        advice = (
            "A log or square root cannot mend this. Keep to the calibrated null, or transform it in the file."
        )
    text = (
        f"{residuals.name} is skewed to the {'right' if skewness > 0 else 'left'} (skewness "
        f"{skewness:.1f}, extremes aside)."
    )
    return Finding(residuals.name, "skew", abs(skewness) / _SKEWNESS, text, advice)


def _heavy_tails(residuals: Residuals, rows: np.ndarray) -> Finding | None:
    name, z = residuals.name, residuals.standardised[rows]
    core = spread(z.round(12)) / stats.norm.ppf(0.75) or np.inf
    far = int((np.abs(z - np.median(z)) > 3 * core).sum())
    # The MAD is as uncertain as a standard deviation from 37% as many rows.
    expected = 2 * stats.t.sf(3, 0.37 * len(z))
    advice = "Check the extreme rows for errors. Then try the robust fit, and keep to the calibrated null."
    own = residuals.regression.left_out
    extreme = 2 * len(z) * stats.t.sf(np.abs(own.residual / own.scale), own.df)[rows] < _NOISE_P
    # A stray inflates its own cell's variance, which hides it among the standardised residuals.
    inflation = np.sqrt(residuals.prediction.variance / own.variance)[rows][extreme].max(
        initial=z.std() / core
    )
    if extreme.any() and inflation >= _INFLATION:
        text = f"{name} has heavy tails: a few extreme rows widen its spread {inflation:,.1f}-fold."
        return Finding(name, "heavy tails", 1 + np.log2(inflation / _INFLATION), text, advice)
    if far / len(z) < _TAIL_SHARE or stats.binom.sf(far - 1, len(z), expected) > _NOISE_P / 10:
        return None
    text = f"{name} has heavy tails: {percent(far / len(z), 2)} of the rows lie over 3 SD out, not 0.3%."
    return Finding(name, "heavy tails", np.sqrt(far / len(z) / _TAIL_SHARE), text, advice)


def _unequal_variance(residuals: Residuals) -> Finding | None:
    """Across groups that the model gives one variance."""
    name, regression, fitted = residuals.name, residuals.regression, residuals.fitted
    ways = []
    if fitted.model != "inhomogeneous" and regression.discrete:
        ways.append((regression.cells.of_rows, "between its cells", "Use the inhomogeneous model."))
    for other in fitted.reference.discrete:
        if other not in regression.discrete:
            advice = f"Add the edge {name} – {other}, under the inhomogeneous model."
            ways.append((fitted.reference[other][regression.used], f"between the levels of {other}", advice))
    for parent in regression.continuous:
        thirds = np.searchsorted(
            np.quantile(regression.rows[parent], [1 / 3, 2 / 3]), regression.rows[parent]
        )
        ways.append((thirds, f"along {parent}", "Try another transform."))

    z, found = residuals.standardised, []
    for group, where, advice in ways:
        members = groups(np.where(np.isfinite(z), group, -1).astype(np.intp))
        sizes = [
            np.abs(z[rows] - np.median(z[rows])) for k, rows in members if k >= 0 and len(rows) >= LEAST_ROWS
        ]
        sizes = [np.minimum(size, 4) for size in sizes]
        spreads = np.array([size.mean() for size in sizes])
        if len(sizes) < 2 or (ratio := spreads.max() / max(spreads.min(), 1e-3)) < _SD_RATIO:
            continue
        # Brown and Forsythe's test
        if stats.f_oneway(*sizes).pvalue * len(ways) < _NOISE_P:
            text = f"{name} has unequal variance: its spread differs {ratio:,.1f}-fold {where}."
            found.append(Finding(name, "unequal variance", np.log(ratio) / np.log(_SD_RATIO), text, advice))
    return max(found, key=lambda finding: finding.severity, default=None)


def _curvature(residuals: Residuals) -> Finding | None:
    """How much of the residuals the square of a parent would explain."""
    name, regression, found = residuals.name, residuals.regression, []
    for parent in regression.continuous:
        x = np.clip(regression.rows[parent], *np.quantile(regression.rows[parent], [0.01, 0.99]))
        if np.ptp(x) == 0:
            continue
        rows = regression.rows.replace({name: ((x - x.mean()) / x.std()) ** 2})
        square = (
            Regression(rows, name, regression.parents, residuals.fitted.model, 1e-6).predict(rows).residual
        )
        known = np.isfinite(residuals.standardised)
        if square[known].std() < 1e-6:
            continue
        # On ranks, so that one far row cannot make a curve.
        r, p = stats.spearmanr(square[known], residuals.standardised[known])
        if r**2 >= _CURVE_SHARE and p * len(regression.continuous) < _NOISE_P:
            text = (
                f"{name} curves along {parent}: "
                f"a curve would explain {percent(r**2, 2)} of what the line leaves."
            )
            advice = f"Transform {name} or {parent}, or remove the edge between them."
            found.append(Finding(name, "curvature", np.sqrt(r**2 / _CURVE_SHARE), text, advice))
    return max(found, key=lambda finding: finding.severity, default=None)


def _thin_cells(residuals: Residuals) -> Finding | None:
    if (share := residuals.thin_share) < _THIN_SHARE:
        return None
    text = f"{residuals.name} has thin cells: {percent(share, 2)} of the rows are tested with a fall-back."
    simpler = {
        "inhomogeneous": ", or use the homogeneous model",
        "homogeneous": ", or use the main-effects model",
    }
    advice = f"Remove one of its edges{simpler.get(residuals.fitted.model, '')}."
    return Finding(residuals.name, "thin cells", 1 + 2 * (share - _THIN_SHARE), text, advice)
