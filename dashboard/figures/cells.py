"""A continuous variable in each cell of its discrete parents: densities, Q-Q plots and residuals."""

from math import ceil

import numpy as np
import plotly.graph_objects as go
from scipy import stats

from dashboard.figures.panels import Panels
from dashboard.figures.style import BLUE, GREY, ORANGE, label
from odmgm_core.analysis.checks.residuals import Cell, Residuals

_LEAST_FOR_DENSITY = 10
_MOST_POINTS = 600
_DOTS = {"color": BLUE, "size": 5, "opacity": 0.6}


def densities(residuals: Residuals, cells: list[Cell], name: str) -> go.Figure:
    """The values, or the residuals where there are continuous parents, under the fitted Gaussian."""
    panels, prediction = _panels(residuals, cells), residuals.prediction
    adjusted = bool(residuals.regression.continuous)
    for index, cell in enumerate(cells):
        values = (prediction.residual if adjusted else residuals.values)[cell.rows]
        centre, sd = values[0] - prediction.residual[cell.rows[0]], np.sqrt(prediction.variance[cell.rows[0]])
        if len(values) < _LEAST_FOR_DENSITY or not values.std() > 1e-6 * sd:
            panels.add(
                index,
                x=values[_thinned(len(values))],
                y=np.zeros(min(len(values), _MOST_POINTS)),
                mode="markers",
                marker=_DOTS | {"size": 8},
                name="Rows, too few or too alike for a density",
                hoverinfo="x",
            )
            continue
        grid = np.linspace(min(values.min(), centre - 3.5 * sd), max(values.max(), centre + 3.5 * sd), 150)
        density = stats.gaussian_kde(np.sort(values)[_thinned(len(values), 3000)])(grid)
        panels.add(
            index, x=grid, y=density, fill="tozeroy", line_color=BLUE, name="Rows of the cell", hoverinfo="x"
        )
        panels.add(
            index,
            x=grid,
            y=stats.norm.pdf(grid, centre, sd),
            line={"color": ORANGE, "dash": "dash"},
            name="Fitted Gaussian",
            hoverinfo="x",
        )
    title = f"Residual of {label(name)}" if adjusted else label(name)
    return panels.figure(title, "Density", x={"nticks": 5}, y={"showticklabels": False, "showgrid": False})


def quantiles(residuals: Residuals, cells: list[Cell], name: str) -> go.Figure:
    panels = _panels(residuals, cells)
    for index, cell in enumerate(cells):
        z = residuals.standardised[cell.rows]
        z = np.sort(z[np.isfinite(z)])
        expected, shown = stats.norm.ppf((np.arange(len(z)) + 0.5) / max(len(z), 1)), _thinned(len(z))
        panels.add(index, x=expected[shown], y=z[shown], mode="markers", marker=_DOTS, hoverinfo="y")
        ends = [-(reach := expected.max(initial=1)), reach]
        panels.add(
            index, x=ends, y=ends, mode="lines", line={"color": ORANGE, "dash": "dash"}, hoverinfo="skip"
        )
    return panels.figure(f"Quantile expected if {label(name)} is Gaussian", "Standardised residual")


def against_fitted(residuals: Residuals, cells: list[Cell], name: str) -> go.Figure:
    panels, error = _panels(residuals, cells), residuals.prediction.residual
    for index, cell in enumerate(cells):
        rows = cell.rows[np.argsort(error[cell.rows])[_thinned(len(cell.rows))]]
        # Rounded, so that a constant fitted value is not drawn as a spread of rounding errors.
        fitted = [float(f"{value:.10g}") for value in residuals.values[rows] - error[rows]]
        panels.add(index, x=fitted, y=error[rows], mode="markers", marker=_DOTS, hoverinfo="x+y")
        panels.shape(index, y=(0, 0), type="line", line={"color": GREY, "width": 1})
    return panels.figure(f"Fitted {label(name)}", "Residual", x={"nticks": 5})


VIEWS = {
    "Densities": (densities, "The model holds where the blue density follows the dashed Gaussian."),
    "Q-Q": (
        quantiles,
        "The model holds where the points follow the line. A bow is skew; an S is heavy tails.",
    ),
    "Residual against fitted": (
        against_fitted,
        "The model holds where the points form a level band: no bend, no funnel.",
    ),
}


def _panels(residuals: Residuals, cells: list[Cell]) -> Panels:
    columns = min(len(cells), 3 if len(cells) in (5, 6, 9) else 4)
    titles = []
    for cell in cells:
        pairs = [
            f"{label(p, 18)} = {label(v, 18)}"
            for p, v in zip(residuals.regression.discrete, cell.levels, strict=True)
        ]
        per_line = max(1, 130 // columns // max((len(pair) + 2 for pair in pairs), default=1))
        lines = [
            ", ".join(pairs[k * per_line : (k + 1) * per_line]) for k in range(ceil(len(pairs) / per_line))
        ]
        titles.append(
            "<br>".join(
                [*(lines or ["All rows"]), f"n = {len(cell.rows):,}{', thin' * (cell.status == 'thin')}"]
            )
        )
    return Panels(titles, columns, 190 if len(cells) <= 4 else 130)


def _thinned(size: int, most: int = _MOST_POINTS) -> np.ndarray:
    """At most `most` evenly spaced positions in sorted values, the two extremes among them."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(int)
