import datetime

import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables.read_options import ReadOptions
from odmgm_core.tables.reading import read_table


@pytest.fixture
def rows(clean):
    return [list(clean), *clean.to_numpy().tolist()]


def test_the_most_table_like_visible_sheet_is_read(read, workbook, clean, rows):
    sheets = {"About": [["A line of prose"]] * 90, "Empty": [], "People": rows, "Old": rows * 2}
    table = read(workbook(sheets, lambda book: setattr(book["Old"], "sheet_state", "hidden")))
    pd.testing.assert_frame_equal(table.frame, clean)
    assert (table.options.sheet, table.sheets) == ("People", tuple(sheets))
    assert table.options.encoding is table.options.separator is None


def test_a_sheet_can_be_chosen(read, workbook, rows):
    content = workbook({"All": rows, "Few": rows[:3]})
    assert len(read(content, sheet="Few").frame) == 2
    with pytest.raises(ODMGMError, match='Did you mean "Few"'):
        read(content, sheet="few")


def test_rows_are_numbered_as_in_the_sheet(read, workbook, clean, rows):
    table = read(
        workbook({"S": [[], [None, "Title"], [], *([None, *row] for row in rows), [None, "Total", 9]]})
    )
    pd.testing.assert_frame_equal(table.frame, clean)
    assert (table.options.header_row, table.options.footer_rows) == (4, 1)


def test_marks_apply_to_text_and_not_to_stored_numbers(read, workbook):
    frame = read(workbook({"S": [["x", "y"], [1.234, "1.234,5"], ["2,5", 1e-9]]})).frame
    assert frame.to_numpy().tolist() == [[1.234, 1234.5], [2.5, 1e-9]]


def test_dates_and_truth_values_are_text_and_errors_are_gaps(workbook):
    rows = [["day", "ill", "x"], [datetime.date(2024, 1, 31), True, "#DIV/0!"], [None, False, 2]]
    frame = read_table(workbook({"S": rows})).frame
    assert frame.iloc[0, :2].tolist() == ["2024-01-31", "TRUE"]
    assert frame["x"].isna().tolist() == [True, False]


def test_text_merged_down_a_column_holds_for_each_row(workbook):
    rows = [["g", "x"], ["a", 1], [None, 2], ["b", 3], [None, 4]]
    content = workbook({"S": rows}, lambda book: book["S"].merge_cells("A2:A3"))
    assert read_table(content).frame["g"].fillna("gap").tolist() == ["a", "a", "b", "gap"]


def test_an_empty_sheet_is_refused(workbook, rows):
    with pytest.raises(ODMGMError, match=r'"Blank".* is empty'):
        read_table(workbook({"S": rows, "Blank": []}), options=ReadOptions(sheet="Blank"))
