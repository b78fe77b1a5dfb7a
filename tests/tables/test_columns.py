import numpy as np
import pandas as pd
import pytest

from odmgm_core.tables import columns
from odmgm_core.tables.columns import guess_column, guess_id_column

RNG = np.random.default_rng(0)
DECIMALS = RNG.normal(50, 9, 60).round(1).tolist()


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (DECIMALS, "continuous"),
        (RNG.integers(20, 80, 60), "continuous"),
        ([*map(str, DECIMALS), "<0.5", "<0.5", "not done"], "continuous"),
        ([f"{x} mm" for x in DECIMALS], "continuous"),
        ([0.0, 1.0] * 30, "discrete"),
        ([1, 2, 3, 4, 99] * 12, "discrete"),
        (["yes", "no", "None"] * 20, "discrete"),
        (["5 mg", "10 mg"] * 30, "discrete"),
        (["0", "1"] * 30 + ["1?"], "discrete"),
    ],
)
def test_kinds_follow_the_values(values, kind):
    assert guess_column("x", pd.Series(values)).kind == kind


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("x", [7] * 60, columns.CONSTANT),
        ("x", [np.nan] * 60, columns.EMPTY),
        ("x", range(1, 61), columns.IDENTIFIER),
        ("x", [f"P{i}" for i in range(60)], columns.IDENTIFIER),
        ("patient no", RNG.integers(1000, 9999, 60), columns.IDENTIFIER),
        ("x", ["2024-01-31", "1 Feb 2024", "03/02/2024"] * 20, columns.DATES),
        ("x", [20240131, 20231205] * 30, columns.DATES),
        ("x", [f"seen again after {i} days" for i in range(60)], columns.FREE_TEXT),
        ("x", [str(x).replace(".", ",") for x in DECIMALS], columns.OTHER_FORMAT),
        ("column 9", ["mean", "51.2"] + [None] * 58, columns.STRAY),
    ],
)
def test_what_is_no_variable_is_set_aside_with_a_reason(name, values, reason):
    assert guess_column(name, pd.Series(values)) == columns.Column(name, "ignored", reason)


def test_the_id_column_is_the_one_that_says_so(read, clean):
    assert guess_id_column(read(clean.to_csv(index=False))) is None
    table = read(clean.assign(order=range(30), case_id=[f"C{i}" for i in range(30)]).to_csv(index=False))
    assert guess_id_column(table) == "case_id"
