import decimal

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables.columns import guess_columns
from odmgm_core.tables.read_options import DEFAULT_MISSING, ReadOptions
from odmgm_core.tables.reading import read_table


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_value_labels_name_the_levels(write, tmp_path):
    frame = pd.DataFrame(
        {
            "sex": [1.0, 2] * 15,
            "grade": [1.0, 2, 3] * 10,
            "twice": [1.0, 2] * 15,
            "pain": [*range(0, 84, 3), 85.0, 999],
            "town": ["Århus", ""] * 15,
        }
    )
    labels = {
        "sex": {1: "female", 2: "male"},
        "grade": {1: "low", 3: "high"},
        "twice": {1: "other", 2: "other"},
        "pain": {0: "none", 999: "refused"},
    }
    write(frame, path := tmp_path / "file", variable_value_labels=labels)
    table = read_table(path)
    assert table.frame.iloc[0].tolist() == ["female", "low", "other (1)", "0", "Århus"]
    assert table.frame.iloc[1, :3].tolist() == ["male", "2", "other (2)"]
    assert table.frame["pain"].iloc[-1] == "refused"
    assert [column.kind for column in guess_columns(table)][:4] == [*["discrete"] * 3, "continuous"]
    assert '"0 = none"' in table.warnings[0]


def test_values_that_spss_declares_missing_are_gaps(tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"x": [1.5, -9]}), path := tmp_path / "f", missing_ranges={"x": [-9]})
    assert read_table(path).frame["x"].isna().tolist() == [False, True]


def test_an_old_stata_file_of_single_precision_reads_as_typed(tmp_path):
    pd.DataFrame({"x": np.float32([39.1, np.nan])}).to_stata(path := tmp_path / "f", write_index=False)
    np.testing.assert_array_equal(read_table(path).frame["x"], [39.1, np.nan])


def test_parquet_gives_the_frame_and_no_text_options(read, clean):
    table = read(clean.to_parquet())
    pd.testing.assert_frame_equal(table.frame, clean)
    assert table.options == ReadOptions(missing=DEFAULT_MISSING)


def test_parquet_types_become_numbers_or_text(read):
    frame = pd.DataFrame(
        {
            "single": np.float32([39.1, 2]),
            "money": [decimal.Decimal("1.25"), None],
            "long": [2**60 + 1, 2**60 + 2],
            "ill": [True, False],
            "day": pd.to_datetime(["2024-01-31", None]).date,
            "site": pd.Categorical(["a", "b"]),
            "nothing": [None, None],
        },
        index=["r1", "r2"],
    )
    first = read(frame.to_parquet()).frame.iloc[0].dropna()
    assert first.tolist() == [39.1, 1.25, str(2**60 + 1), "true", "2024-01-31", "a", "r1"]
    assert first.index[-1] == "row name"


def test_nested_parquet_columns_are_named():
    with pytest.raises(ODMGMError, match='lists or records in "x"'):
        read_table(pd.DataFrame({"x": [[1], [2]]}).to_parquet())
