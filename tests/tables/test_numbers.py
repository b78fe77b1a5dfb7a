import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from odmgm_core.tables.numbers import shared_unit, to_numbers


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e-3", 0.001),
        ("−2.5", -2.5),
        (" +.5", 0.5),
        ("１３．５", 13.5),
        ("12,34,567", 1234567),
        ("Inf", np.inf),
    ],
)
def test_numbers_are_read_in_their_usual_forms(text, number):
    assert to_numbers(pd.Series([text]), ".", ",")[0] == number


@pytest.mark.parametrize("text", ["1,5", "0,123", "1,2345", "<0.5", "1.2.3", "0x10", "1_000", "5 mg", "1-2"])
def test_what_is_no_number_is_not_made_one(text):
    assert np.isnan(to_numbers(pd.Series([text]), ".", ",", "g")[0])


def test_stored_numbers_ignore_the_marks():
    assert to_numbers(pd.Series([1.234, "1.234"], dtype=object), ",", ".").tolist() == [1.234, 1234]


@pytest.mark.parametrize(
    ("form", "unit"),
    [("{} mm", "mm"), ("{}%", "%"), ("${}", "$"), ("{} kg/m2", "kg/m2"), ("{}A", ""), ("{}", "")],
)
def test_a_shared_unit_is_found(form, unit):
    assert shared_unit(pa.array([form.format(i) for i in range(9)])) == unit
