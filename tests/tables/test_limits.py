import io
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.reading import read_table


def zipped(name, content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(ODMGMError, match="200 MB"):
        read_table(path)


@pytest.mark.parametrize(
    ("line", "count", "message"),
    [
        (b"1,2\n", 2_001_000, "2,000,000 rows"),
        (b"1," * 1000 + b"1\n", 3, "1,000 columns"),
        (b"a," * 999 + b"a\n" + b"\n" * 200_000, 1, "100,000,000 cells"),
    ],
    ids=["rows", "columns", "cells"],
)
def test_text_past_the_limits_is_refused(line, count, message):
    with pytest.raises(ODMGMError, match=message):
        read_table(line * count)


def test_parquet_is_refused_by_its_declared_rows():
    with pytest.raises(ODMGMError, match="2,000,000 rows"):
        read_table(pd.DataFrame({"x": np.zeros(2_000_001, bool)}).to_parquet())


def test_parquet_text_is_measured_before_it_is_spelled_out():
    column = pa.DictionaryArray.from_arrays(np.zeros(20_000, np.int32), ["x" * 100_000])
    pq.write_table(pa.table({"x": column}), buffer := io.BytesIO(), store_schema=False)
    with pytest.raises(ODMGMError, match="unpacks to more"):
        read_table(buffer.getvalue())


@pytest.mark.parametrize(("cell", "message"), [("XFD1048576", "stray cells"), ("ALN2", "1,000 columns")])
def test_a_stray_cell_far_out_in_a_sheet_is_refused(workbook, cell, message):
    with pytest.raises(ODMGMError, match=message):
        read_table(workbook({"S": [["x"], [1]]}, lambda book: book["S"].__setitem__(cell, 1)))


def test_a_workbook_may_unpack_only_so_far(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(ODMGMError, match="unpacks to more"):
        read_table(zipped("xl/workbook.xml", b" " * 2**21))


def test_an_archive_that_understates_its_size_is_damaged():
    content = zipped("xl/workbook.xml", b" " * 2**20).replace((2**20).to_bytes(4, "little"), b"\x09\0\0\0")
    with pytest.raises(ODMGMError, match="damaged"):
        limits.open_archive(content, "The file")


def test_another_zip_is_no_workbook():
    with pytest.raises(ODMGMError, match="no workbook"):
        read_table(zipped("table.csv", "a,b\n1,2\n"))
