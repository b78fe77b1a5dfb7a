import pytest


@pytest.mark.parametrize(
    ("small", "large", "marks"),
    [
        ("0.5", "1234.5", (".", "")),
        ("0,5", "1234,5", (",", "")),
        ("0.5", "1,234.5", (".", ",")),
        ("0,5", "1.234,5", (",", ".")),
        ("0,5", "1 234,5", (",", " ")),
        ("0,5", "1\u202f234,5", (",", " ")),
        ("0.5", "1'234.5", (".", "'")),
    ],
)
def test_usual_marks_are_detected(read, small, large, marks):
    table = read(f"g;x\na;{small}\nb;{large}\n")
    assert (table.frame["x"].tolist(), table.marks, table.warnings) == ([0.5, 1234.5], marks, ())


def test_one_column_settles_the_marks_of_another(read):
    assert read("x;y\n3.750;39,1\n4.200;40,5\n").frame["x"].tolist() == [3750, 4200]


def test_a_rare_thousands_mark_is_found(read):
    assert read("g,x\n" + "a,5\n" * 5000 + 'a,"1,024"\n').frame["x"].max() == 1024


@pytest.mark.parametrize(
    ("text", "value"), [('g,x\na,"3,750"\n', 3750), ("g;x\na;3,750\n", 3.75), ("g;x\na;3.750\n", 3.75)]
)
def test_an_ambiguous_mark_is_reported(read, text, value):
    table = read(text)
    assert table.frame["x"][0] == value
    assert "two ways" in table.warnings[0]


def test_a_given_mark_settles_the_doubt(read):
    table = read("g;x\na;3.750\n", decimal=",")
    assert (table.frame["x"][0], table.warnings) == (3750, ())


def test_decimal_points_are_not_taken_for_thousands_beside_a_column_of_commas(read):
    frame = read("x;y\n1.025;1,5\n1.02;2,5\n1.015;3,5\n").frame
    assert 1025 not in frame["x"].tolist()


def test_decimal_commas_in_a_comma_separated_file_are_reported(read):
    assert "taken as decimal marks" in read('g,alleles\na,"12,14"\nb,"9,11"\n').warnings[0]


def test_dates_are_no_evidence(read):
    assert read("day;x\n01.02.2024;1,5\n02.02.2024;2,5\n").marks == (",", "")
