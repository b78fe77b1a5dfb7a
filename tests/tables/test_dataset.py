import numpy as np
import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables.building import build_dataset
from odmgm_core.tables.cases import match_cases, typed_case
from odmgm_core.tables.columns import Column, guess_columns


@pytest.fixture
def build(read):
    def build(frame, *changes, options=None, **roles):
        table = read(frame if isinstance(frame, str) else frame.to_csv(index=False), **options or {})
        columns = {column.name: column for column in (*guess_columns(table), *changes)}
        return build_dataset(table, list(columns.values()), **roles)

    return build


@pytest.fixture
def reference(build, clean):
    frame = clean.assign(id=[f"{i:03}" for i in range(30)], ward=[1, 2, 3] * 10, day="2024-01-31")
    return build(frame, class_column="group", id_column="id")


def told(dataset):
    return " ".join(dataset.warnings)


def test_the_frame_holds_just_the_modelled_columns(reference):
    assert list(reference.frame) == ["sex", "height", "income", "ward"]
    assert (reference.discrete, reference.continuous) == (("sex", "ward"), ("height", "income"))
    assert list(reference.frame["ward"].cat.categories) == ["1", "2", "3"]
    assert reference.ids[:2].tolist() == ["000", "001"]
    assert (reference.classes, reference.labels[0]) == (("case", "control"), "control")
    assert reference.warnings == ('Set aside "day": constant.',)
    assert list(reference.entries) == ["row", "column", "entry", "became"]


def test_without_class_and_id_rows_are_unlabelled_and_numbered(build, clean):
    dataset = build(clean)
    assert (dataset.classes, dataset.ids[-1]) == ((), "30")
    assert dataset.labels.isna().all()


def test_entries_that_are_no_finite_numbers_become_gaps_and_are_listed(build, clean):
    clean["height"] = ["171", "<0.5", "inf", *clean["height"][3:]]
    clean.loc[0, "income"] = -np.inf
    dataset = build(clean)
    assert dataset.entries.to_numpy().tolist() == [
        ["2", "height", "<0.5", "gap"],
        ["3", "height", "inf", "gap"],
        ["1", "income", "-inf", "gap"],
    ]
    assert dataset.frame["height"][:3].isna().tolist() == [False, True, True]
    assert "2 entries" in told(dataset)


def test_merges_are_reported_and_can_be_switched_off(build, clean):
    clean.loc[0, "sex"] = "MALE"
    assert '"MALE" as "male"' in told(build(clean))
    assert build(clean, Column("sex", "discrete", match_case=True)).frame["sex"].nunique() == 3


@pytest.mark.parametrize("leak", [[0, 1] * 15, np.arange(30) / 100 + [0, 5] * 15])
def test_a_column_that_gives_the_class_away_is_reported(build, clean, leak):
    assert told(build(clean.assign(leak=leak), class_column="group")).startswith('"leak" gives the class')


def test_repeated_ids_unlabelled_rows_and_gap_codes_are_reported(build, clean):
    clean["id"] = ["A", "A", None, *range(27)]
    clean.loc[5, ["group", "height"]] = [None, -999]
    dataset = build(clean, class_column="group", id_column="id")
    assert dataset.ids[:3].tolist() == ["A", "A", "row 3"]
    assert pd.isna(dataset.labels[5])
    assert all(part in told(dataset) for part in ('repeat: "A"', '"group" is empty in 1 row', "holds -999"))


@pytest.mark.parametrize(
    ("changes", "roles", "message"),
    [
        ([], {"class_column": "height"}, "looks like a measurement"),
        ([], {"class_column": "Group"}, 'Did you mean "group"'),
        ([], {"class_column": "group", "id_column": "group"}, "both the class and the ID"),
        ([Column("sex", "continuous")], {}, "holds no numbers"),
        ([Column(name, "ignored") for name in ("group", "sex", "height", "income")], {}, "no column that"),
    ],
)
def test_unusable_choices_are_refused(build, clean, changes, roles, message):
    with pytest.raises(ODMGMError, match=message):
        build(clean, *changes, **roles)


def test_classes_may_be_many_codes_up_to_the_limit(build):
    frame = pd.DataFrame({"code": np.arange(1005) % 30, "x": np.arange(1005) / 7})
    assert build(frame, class_column="code").classes == tuple(map(str, range(30)))
    with pytest.raises(ODMGMError, match="200 classes"):
        build(frame.assign(code=np.arange(1005) % 201), class_column="code")


def test_cases_take_the_references_columns_and_levels(read, reference):
    cases = match_cases(
        read("Ward,extra,day,height,id,sex\n3.0,x,,180,007,MALE\n1,y,,,008,other\n"), reference
    )
    assert list(cases.frame) == list(reference.frame)
    assert list(cases.frame["sex"].cat.categories) == ["female", "male", "other"]
    assert cases.frame.iloc[0].dropna().tolist() == ["male", 180, "3"]
    assert (cases.ids.tolist(), cases.classes) == (["007", "008"], ())
    assert all(part in told(cases) for part in ('lack "income"', 'Left out "extra",', 'no level "other"'))


def test_one_case_keeps_its_class(read, reference):
    cases = match_cases(read("group;height\nControl;171,5\n"), reference)
    assert (cases.labels[0], cases.frame["height"][0], cases.classes) == ("control", 171.5, reference.classes)
    assert list(cases.frame["ward"].cat.categories) == ["1", "2", "3"]


def test_cases_with_no_column_in_common_are_refused(read, reference):
    with pytest.raises(ODMGMError, match="none of the reference's columns"):
        match_cases(read("group,weight\ncase,70\n"), reference)


def test_cases_are_read_with_the_references_missing_markers(read, build, clean):
    reference = build(clean.assign(region=["NA", "EU"] * 15), options={"missing": ("-999",)})
    case = match_cases(read("region,height\nNA,-999\n"), reference).frame.iloc[0]
    assert case.dropna().tolist() == ["NA"]


def test_cases_in_another_unit_are_not_taken_at_face_value(read, build, clean):
    reference = build(clean.assign(height=clean["height"].map("{} cm".format, na_action="ignore")))
    np.testing.assert_array_equal(reference.frame["height"], clean["height"])
    cases = match_cases(read("sex,height\nmale,171 cm\nmale,1.71 m\nmale,171\n"), reference)
    np.testing.assert_array_equal(cases.frame["height"], [171, np.nan, 171])


def test_numeric_levels_match_across_decimal_marks(read, build):
    reference = build("dose;x\n" + "0,5;1,5\nhigh;2,5\nnone;3,5\n" * 9)
    assert match_cases(read("dose,x\n0.5,1\n"), reference).frame["dose"].cat.codes[0] == 0


def test_a_typed_case_is_one_row_with_gaps(reference):
    case = typed_case({"sex": "Male", "ward": 2, "height": None, "income": "1200"}, reference)
    assert case.frame.iloc[0].dropna().tolist() == ["male", 1200, "2"]
    assert case.frame.dtypes.tolist() == reference.frame.dtypes.tolist()
    assert typed_case({}, reference).frame.isna().all(axis=None)
    with pytest.raises(ODMGMError, match='Did you mean "height"'):
        typed_case({"heigth": 170}, reference)
