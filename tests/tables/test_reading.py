import dataclasses
import hashlib
import json

import numpy as np
import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables.read_options import DEFAULT_MISSING, ReadOptions
from odmgm_core.tables.reading import read_table


def test_a_path_and_its_bytes_give_the_same_table(clean, tmp_path):
    clean.to_csv(path := tmp_path / "people.csv", index=False)
    table = read_table(path)
    pd.testing.assert_frame_equal(table.frame, clean)
    pd.testing.assert_frame_equal(read_table(path.read_bytes()).frame, clean)
    assert (table.name, table.digest) == ("people.csv", hashlib.sha256(path.read_bytes()).hexdigest())
    assert table.warnings == ()


def test_resolved_options_survive_json(read):
    options = read("a;b\nx;1,5\ny;2,5\n").options
    assert options == ReadOptions(None, "utf-8", ";", ",", "", 1, 0, DEFAULT_MISSING)
    assert ReadOptions(**json.loads(json.dumps(dataclasses.asdict(options)))) == options


def test_marks_may_be_given_by_name():
    assert ReadOptions(separator="tab", decimal="comma", thousands="none") == ReadOptions(
        separator="\t", decimal=",", thousands=""
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"separator": ";;"}, "one character"),
        ({"decimal": "x"}, "point or a comma"),
        ({"thousands": "x"}, "thousands mark must"),
        ({"decimal": ",", "thousands": ","}, "are the same"),
        ({"header_row": -1}, "whole numbers"),
        ({"header_row": 9}, "Row 9"),
        ({"footer_rows": 9}, "no rows of data"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"encoding": "hex"}, "not a known encoding"),
        ({"missing": "NA"}, "list of texts"),
        ({"sheet": 1}, "by name"),
    ],
)
def test_unusable_options_are_refused(read, options, message):
    with pytest.raises(ODMGMError, match=message):
        read("a,b\n1,2\n", **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b",,\n,,\n", "is empty"),
        (b"a,b\n", "no rows of data"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1", "not a table"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"<html><table></table></html>", "web page"),
    ],
)
def test_what_is_no_table_is_refused_by_name(content, message):
    with pytest.raises(ODMGMError, match=f'"x.csv".*{message}'):
        read_table(content, name="x.csv")


def test_a_file_that_is_not_there_is_named(tmp_path):
    with pytest.raises(ODMGMError, match=r'"gone\.csv" cannot be read'):
        read_table(tmp_path / "gone.csv")


def test_missing_markers_are_gaps_and_are_counted(read):
    table = read("g,x\na,1\na,NA\na,NA\na,?\nb,.\nb,#DIV/0!\nb,\nNone,2\n")
    assert table.frame["x"].dropna().tolist() == [1, 2]
    assert table.frame["g"].iloc[-1] == "None"
    assert all(count in table.notes[-1] for count in ('2 × "NA"', '1 × "?"', "1 empty cell"))


def test_a_marker_can_be_dropped_and_a_number_added(read):
    table = read("region,x\nNA,1.5\nEU,-999\nNA,-999.0\nEU,\n", missing=("-999",))
    assert table.frame["region"].tolist() == ["NA", "EU", "NA", "EU"]
    np.testing.assert_array_equal(table.frame["x"], [1.5, np.nan, np.nan, np.nan])
    assert '2 × "-999"' in table.notes[-1]


def test_names_are_trimmed_and_made_unique(read):
    table = read(" age ,age,,NA,mass （g）\n1,20,3,4,5\n2,31,3,5,6\n")
    assert list(table.frame) == ["age", "age (2)", "column 3", "NA", "mass (g)"]


def test_digits_that_matter_stay_as_written(read):
    frame = read("id,zip,card\n12.10,01234,12345678901234567891\n12.1,90210,12345678901234567892\n").frame
    assert frame.iloc[0].tolist() == ["12.10", "01234", "12345678901234567891"]
