"""The facets, read as a person reads them: by headings, ticks and the legend."""

import re

import numpy as np
import pandas as pd
import pytest

from dashboard.figures.facets import facets
from dashboard.figures.style import METHOD_NAMES


def made_up_rates(names):
    index = pd.MultiIndex.from_product(
        [names, names, METHOD_NAMES], names=["tested_class", "own_class", "method"]
    )
    low, rate, high = np.sort(np.random.default_rng(0).random((3, len(index))), axis=0)
    rates = pd.DataFrame({"n": 50, "rate": rate, "ci_low": low, "ci_high": high}, index).reset_index()
    # A class that is too small for the calibrated methods has just the paper's null.
    return rates[(rates.tested_class != names[-1]) | (rates.method == "model")]


def read_x(figure, axis, x):
    """The heading above a place, and the share that the ticks under that heading give it."""
    heading = min(
        (one for one in figure.layout.annotations if one.xref == axis), key=lambda one: abs(one.x - x)
    )
    ticks = figure.layout[axis.replace("x", "xaxis")]
    near = {
        text: at for at, text in zip(ticks.tickvals, ticks.ticktext, strict=True) if abs(at - heading.x) < 0.6
    }
    return heading.text.removeprefix("Tested: "), (x - near["0"]) / (near["100%"] - near["0"])


def read_y(figure, axis, y):
    ticks = figure.layout[axis.replace("y", "yaxis")]
    return ticks.ticktext[ticks.tickvals.index(round(y))]


@pytest.mark.parametrize("count", [1, 3, 7, 8, 12])
def test_every_rate_and_interval_can_be_read_off_its_panel(count):
    names = [f"c{k}" for k in range(count)]
    rates = made_up_rates(names)
    figure, seen = facets(rates, names, 0.05), []
    for trace in figure.data:
        bars = zip(trace.error_x.arrayminus, trace.error_x.array, strict=True)
        for x, y, hovered, (less, more) in zip(trace.x, trace.y, trace.customdata, bars, strict=True):
            tested, rate = read_x(figure, trace.xaxis, x)
            assert hovered == pytest.approx(rate)
            seen.append((tested, read_y(figure, trace.yaxis, y), trace.name, rate, rate - less, rate + more))
    expected = rates.assign(method=rates.method.map(METHOD_NAMES)).drop(columns="n").to_numpy().tolist()
    assert sorted(seen) == [pytest.approx(tuple(line)) for line in sorted(expected)]


@pytest.mark.parametrize("alpha", [0.001, 0.2])
def test_every_panel_marks_alpha_and_its_own_class(alpha):
    names = [f"c{k}" for k in range(9)]
    figure, lines, bands = facets(made_up_rates(names), names[::-1], alpha), [], []
    for shape in figure.layout.shapes:
        for x, y in re.findall(r"M([-\d.]+),([-\d.]+)", shape.path):
            if shape.line.dash:
                lines.append(read_x(figure, shape.xref, float(x)))
            elif shape.fillcolor:
                bands.append(
                    (read_x(figure, shape.xref, float(x))[0], read_y(figure, shape.yref, float(y) + 0.5))
                )
    assert lines == [(name, pytest.approx(alpha)) for name in names]
    assert bands == [(name, name) for name in names]
