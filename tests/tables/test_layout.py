import numpy as np
import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError


@pytest.fixture
def text(clean):
    return clean.to_csv(index=False)


@pytest.mark.parametrize(
    "above",
    [
        "Survey 2024\n",
        "Survey 2024,,,\n,,,\n",
        "Survey of heights, incomes, and more\n\n",
        "Exported by,Ann\nRows,30\nDate,2024-01-31\n\n",
        '# a 5" comment, with, many, commas, in it\n# another\n',
        "Person,,Measured,\n",
    ],
)
def test_rows_above_the_header_are_left_out(read, clean, text, above):
    table = read(above + text)
    pd.testing.assert_frame_equal(table.frame, clean)
    assert table.options.header_row == above.count("\n") + 1
    assert "above the table" in " ".join(table.notes)


@pytest.mark.parametrize(
    "below",
    [
        "Total,,4900.1,1300000\n",
        "\nMean,,170.2,45000\nSD,,9.1,20000\nN,,29,30\n",
        "Source: our own survey\n",
        "* estimated,,,\n",
        "Heights in cm, incomes in euros\n",
        ",,,\n,,,88\n",
        "(30 rows affected)\n",
    ],
)
def test_footers_are_left_out(read, clean, text, below):
    table = read(text + below + "\n")
    pd.testing.assert_frame_equal(table.frame, clean)
    assert table.options.footer_rows == below.count("\n")


@pytest.mark.parametrize("summary", ["sum", "mean"])
def test_a_summary_without_a_label_is_known_by_its_numbers(read, clean, text, summary):
    height, income = clean[["height", "income"]].agg(summary)
    pd.testing.assert_frame_equal(read(f"{text},,{height},{income}\n").frame, clean)


@pytest.mark.parametrize(
    "last",
    [
        "case,,,",
        ",,171.5,",
        "NA,NA,NA,NA",
        "new group,male,,",
        "other,,,",
        "Average,male,171.5,900",
        "\ncase,,,9",
    ],
)
def test_a_sparse_or_odd_last_row_of_data_is_kept(read, text, last):
    assert len(read(f"{text}{last}\n").frame) == 31


@pytest.mark.parametrize("labels", [["Ann", "Bob", "Carla", "Max"], ["Y", "Y", "Y", "Y", "Y", "N"]])
def test_a_short_label_among_names_or_codes_is_no_summary(read, labels):
    assert read("g,x\n" + "".join(f"{label},1.5\n" for label in labels)).frame["g"].tolist() == labels


def test_a_footer_with_numbers_gets_a_warning(read, text):
    assert "set the footer rows to 0" in read(text + "Mean,,170.2,45000\n").warnings[0]
    assert read(text + "Source: our own survey\n").warnings == ()


def test_a_header_written_as_a_comment_names_the_columns(read):
    assert list(read("# x y\n1.5 2.5\n3.5 4.5\n").frame) == ["x", "y"]


def test_empty_rows_units_comments_and_repeated_headers_are_left_out(read, clean, text):
    header, *rows = text.splitlines()
    table = read("\n".join([header, ",,cm,EUR", *rows[:9], ",,,", "# day 2", "  ", header, *rows[9:]]))
    pd.testing.assert_frame_equal(table.frame, clean)
    assert sum(note.startswith("Left out") for note in table.notes) == 3


def test_a_first_row_of_words_that_come_again_is_data(read):
    assert len(read("id,x\nA,n.d.\nB,1.5\nC,2.5\nD,n.d.\nE,3.5\nF,4.5\n").frame) == 6


def test_columns_with_neither_name_nor_entry_are_skipped(read, clean, text):
    padded = "".join(f",{line.replace(',', ',,', 1)},\n" for line in text.splitlines())
    pd.testing.assert_frame_equal(read(padded).frame, clean)


@pytest.mark.parametrize("columns", [["group", "sex", "height"], ["group", "sex"]])
@pytest.mark.parametrize("index_label", [None, False])
def test_row_names_get_a_name(read, clean, columns, index_label):
    frame = read(clean[columns].rename(index="r{}".format).to_csv(index_label=index_label)).frame
    assert list(frame) == ["row name", *columns]
    pd.testing.assert_frame_equal(frame[columns], clean[columns])


@pytest.mark.parametrize("columns", [slice(None), slice(2), slice(2, 4)])
@pytest.mark.parametrize("above", ["", "# heights\n"])
def test_a_file_without_a_header_loses_no_row(read, clean, columns, above):
    part = clean.iloc[:, columns]
    table = read(above + part.to_csv(index=False, header=False))
    pd.testing.assert_frame_equal(table.frame.set_axis(part.columns, axis=1), part)
    assert table.options.header_row == 0
    assert "looks like data" in table.warnings[0]


@pytest.mark.parametrize("header", ["0,1,2,3", "site,2019,2020,2021", "400,415,470,520"])
def test_numbers_may_be_names(read, header):
    rows = pd.DataFrame(np.random.default_rng(0).normal(2, 1, (20, 4))).to_csv(index=False, header=False)
    table = read(f"{header}\n{rows}")
    assert list(table.frame) == header.split(",")
    assert "though it holds numbers" in table.warnings[0]


def test_given_header_and_footer_rows_are_followed(read, text):
    assert len(read(text, header_row=0).frame) == 31
    assert len(read(text, header_row=3, footer_rows=5).frame) == 23
    assert len(read(text + "Total,,1,2\n", footer_rows=0).frame) == 31


def test_a_row_with_too_many_cells_is_refused(read, text):
    with pytest.raises(ODMGMError, match=r"Row 32 .* 5 cells"):
        read(text + "case,male,171,5,900\n")


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("case,171.5,900\n", "Fewer cells than columns in row 32"),
        ("case,male,171,5,\n", "More cells than columns in row 32"),
        ("case total,,2500,90000\ncase,male,171,900\n", "Kept row 32"),
        ("\ngroup,sex,weight,rent\ncase,male,71,900\ncase,male,81,950\n", "second table"),
    ],
)
def test_doubtful_rows_are_kept_and_reported(read, text, rows, warning):
    assert warning in " ".join(read(text + rows).warnings)
