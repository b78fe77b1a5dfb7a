import csv

import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " "])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_usual_separators_are_detected(read, clean, separator, quoting):
    table = read(clean.to_csv(index=False, sep=separator, quoting=quoting, na_rep="NA"))
    pd.testing.assert_frame_equal(table.frame, clean)
    assert table.options.separator == separator


def test_columns_may_be_aligned_with_spaces(read, clean):
    pd.testing.assert_frame_equal(read(clean.to_string(index=False)).frame, clean)


def test_a_declared_separator_is_followed(read):
    assert list(read("sep=:\ng:x\na:1\n").frame) == ["g", "x"]


@pytest.mark.parametrize(
    "text",
    [
        "mass, g;length, mm\n1,5;2,5\n3,5;4,5\n",
        "mass, g\tlength, mm\n1,5\t2,5\n3,5\t4,5\n",
        "1,5;2,5\n3,5;4,5\n",
    ],
)
def test_decimal_commas_are_no_separators(read, text):
    assert read(text).frame.to_numpy().tolist() == [[1.5, 2.5], [3.5, 4.5]]


def test_semicolons_within_entries_are_no_separators(read):
    assert read("codes,x\na;b;c,1\nd;e;f,2\n").frame["x"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("mass\n1,5\n2\n3,25\n", [1.5, 2, 3.25]),
        ("body mass\n1.5\n2\n", [1.5, 2]),
        ("town\nNew York\nSan Jose\nLos Angeles\n", ["New York", "San Jose", "Los Angeles"]),
    ],
)
def test_a_single_column_stays_whole(read, text, entries):
    assert read(text).frame.squeeze().tolist() == entries


def test_quoted_entries_keep_separators_quotes_and_line_breaks(read):
    table = read('g,x,y\n"a, ""b""",1,2\n"c\nd",3,4\n5" nail,5,6\n')
    assert table.frame["g"].tolist() == ['a, "b"', "c\nd", '5" nail']
    assert table.warnings == ()


def test_a_space_may_precede_a_quote(read):
    assert read('x, g\n1, "a, b"\n2, "c"\n').frame["g"].tolist() == ["a, b", "c"]


@pytest.mark.parametrize("rest", ["c,3\n", '"c,3\nd,4\n'])
def test_a_quote_that_is_never_closed_is_refused_with_its_line(read, rest):
    with pytest.raises(ODMGMError, match="quotation mark in line 3"):
        read(f'g,x\na,1\n"b,2\n{rest}')


def test_ditto_marks_that_swallow_a_row_are_reported(read):
    assert "spans several lines" in read('g,x,y\na,1,2\n",3,4\n",5,6\nb,7,8\n').warnings[0]


def test_rows_of_other_lengths_keep_their_order(read):
    frame = read('g,x,y\n"a\nb",1,2\n\nc,3\nd,4,5,\n"e\nf"\ng,6,7\nh,8,9\n').frame
    assert frame["g"].tolist() == ["a\nb", "c", "d", "e\nf", "g", "h"]
    assert frame["x"].fillna(0).tolist() == [1, 3, 4, 0, 6, 8]
