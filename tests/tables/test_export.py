import csv
import io

import numpy as np
import pandas as pd
import pytest

from odmgm_core.tables.export import to_csv


def cells(frame):
    return list(csv.reader(io.StringIO(to_csv(frame).decode())))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "＝1", "-inf"])
@pytest.mark.parametrize("dtype", ["str", object, "category"])
def test_formulas_are_neutralised_in_names_and_entries(text, dtype):
    assert cells(pd.DataFrame({text: [text]}, dtype=dtype)) == [[f"'{text}"], [f"'{text}"]]


def test_negative_numbers_signs_and_gaps_stay_as_they_are():
    frame = pd.DataFrame({"x": [-1.5, np.nan, 2], "text": ["-1e-3", "-", None], "mixed": [-2, True, None]})
    assert cells(frame)[1:] == [["-1.5", "-1e-3", "-2"], ["", "-", "True"], ["2.0", "", ""]]


def test_a_carriage_return_starts_no_row():
    assert cells(pd.DataFrame({"a": ["x\r=1"]})) == [["a"], ["x\n=1"]]
