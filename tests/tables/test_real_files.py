import json
from pathlib import Path

import pandas as pd
import pytest

from odmgm_core.tables.columns import guess_columns
from odmgm_core.tables.reading import read_table

SAMPLES = Path(__file__).parents[2] / "sample_data"


def of_kind(table, kind):
    return {column.name for column in guess_columns(table) if column.kind == kind}


@pytest.mark.parametrize(
    ("name", "shape", "continuous", "ignored"),
    [
        ("smp2.csv", (799, 26), {"age", "dur.interv"}, set()),
        ("exam_anxiety.csv", (103, 5), {"Ansiedade"}, {"ID Aluno"}),
        ("kidney_disease.csv", (400, 15), {"wc", "rc"}, {"id"}),
        ("Goldman.csv", (1538, 69), {"LHML"}, {"ID", "NOTE", "Element:", "Metrics:", "Derived:"}),
        ("CTG.xls", (2126, 40), {"LB"}, {"FileName", "Date", "SegFile", "DR"}),
        ("processed.cleveland.data", (303, 14), {"Oldpeak"}, set()),
        ("hcvdat0.csv", (615, 13), {"ALB"}, set()),
        (
            "penguins_raw.csv",
            (344, 17),
            {"Body Mass (g)"},
            {"Sample Number", "Region", "Stage", "Individual ID", "Date Egg", "Comments"},
        ),
        ("lowbwt.sav", (189, 11), {"AGE", "LWT", "BWT"}, {"ID"}),
        ("lowbwt.dta", (189, 11), {"AGE", "LWT", "BWT"}, {"ID"}),
    ],
)
def test_files_read_as_their_owners_saved_them(reference_data, name, shape, continuous, ignored):
    table = read_table(reference_data / "as_saved" / name)
    assert table.frame.shape == shape
    assert continuous <= of_kind(table, "continuous")
    assert ignored == of_kind(table, "ignored")
    assert table.options.sheet == {"CTG.xls": "Raw Data"}.get(name)
    if name.endswith(".csv"):
        assert table.options.encoding == {"Goldman.csv": "mac_roman", "smp2.csv": "cp1252"}.get(name, "utf-8")


def test_guesses_agree_with_the_published_types(reference_data):
    for name, about in json.loads((reference_data / "tables" / "index.json").read_text("utf-8")).items():
        table = read_table(reference_data / "tables" / f"{name}.csv")
        kinds = {column.name: column.kind for column in guess_columns(table)}
        assert len(table.frame) == about["rows"]
        assert all(kinds[column] == kind for kind in ("discrete", "continuous") for column in about[kind])


def test_cover_type_has_ten_measurements(reference_data):
    table = read_table(reference_data / "covertype" / "covertype.csv")
    assert of_kind(table, "continuous") == {f"X{i}" for i in range(1, 11)}
    assert not of_kind(table, "ignored")


@pytest.mark.parametrize(
    ("name", "discrete", "continuous"), [("penguins", 3, 4), ("heart", 9, 5), ("glass", 1, 9)]
)
def test_samples_read_as_pandas_reads_them(name, discrete, continuous):
    table = read_table(SAMPLES / f"{name}.csv")
    pd.testing.assert_frame_equal(table.frame, pd.read_csv(SAMPLES / f"{name}.csv"), check_dtype=False)
    assert (len(of_kind(table, "discrete")), len(of_kind(table, "continuous"))) == (discrete, continuous)
