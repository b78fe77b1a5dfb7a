import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from odmgm_core.tables.read_options import ReadOptions
from odmgm_core.tables.reading import read_table


@pytest.fixture
def clean():
    """A small mixed table with a gap in each kind of column."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "group": ["control", "case"] * 15,
            "sex": rng.choice(["female", "male"], 30),
            "height": rng.normal(170, 9, 30).round(1),
            "income": rng.integers(500, 90_000, 30).astype(float),
        }
    )
    frame.loc[4, "sex"] = frame.loc[7, "height"] = np.nan
    return frame


@pytest.fixture
def read():
    """Read text or bytes, and check on the way that the resolved options give the same frame."""

    def read(content, **options):
        content = content.encode() if isinstance(content, str) else content
        table = read_table(content, options=ReadOptions(**options))
        pd.testing.assert_frame_equal(read_table(content, options=table.options).frame, table.frame)
        return table

    return read


@pytest.fixture
def workbook():
    """The bytes of an xlsx file, from rows by sheet name."""

    def workbook(sheets, edit=lambda book: None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append([None if pd.isna(cell) else cell for cell in row])
        edit(book)
        book.save(content := io.BytesIO())
        return content.getvalue()

    return workbook
