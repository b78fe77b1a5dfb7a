"""Whatever the bytes, the outcome is a table or our own error."""

import contextlib
import io
import random
import zipfile

import pyreadstat
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables.building import build_dataset
from odmgm_core.tables.cases import match_cases
from odmgm_core.tables.columns import guess_columns, guess_id_column
from odmgm_core.tables.reading import read_table

PIECES = [
    *(bytes([byte]) for byte in b'",;\t\n\r\0\xff #.-9'),
    b"1e999",
    b"NA",
    b"\n\nTotal",
    b"\xef\xbb\xbf",
]


def mangled(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 8])):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([1, 4, 40])
        match rng.randrange(7):
            case 0:
                del content[start:]
            case 1:
                del content[start:end]
            case 2:
                content[start:start] = content[start:end] * 3
            case 3:
                content[start:start] = rng.choice(PIECES)
            case 4:
                content[start : start + 1] = rng.choice(PIECES)
            case _:
                content[start : start + 1] = rng.randbytes(1)
    return bytes(content)


def mangled_within(content, rng):
    """A sound zip with one mangled member, which gets past the checksums."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        victim = rng.choice([name for name in old.namelist() if "sheet" in name or "workbook" in name])
        for name in old.namelist():
            new.writestr(name, mangled(old.read(name), rng) if name == victim else old.read(name))
    return buffer.getvalue()


def use(content):
    with contextlib.suppress(ODMGMError):
        table = read_table(content)
        columns = guess_columns(table)
        assert len(table.frame)
        assert table.frame.columns.is_unique
        dataset = build_dataset(
            table, columns, class_column=columns[0].name, id_column=guess_id_column(table)
        )
        assert match_cases(table, dataset).frame.equals(dataset.frame)


@pytest.fixture
def files(clean, workbook, tmp_path):
    labels = {"income": {float(clean["income"][0]): "refused"}}
    pyreadstat.write_sav(clean, tmp_path / "sav", variable_value_labels=labels)
    pyreadstat.write_dta(clean.fillna({"sex": ""}), tmp_path / "dta")
    return {
        "csv": clean.to_csv(index=False).encode(),
        "short": b"Title\n\nid;g;x\n1;a;1,5\n2;b;2,5\n",
        "utf-16": clean.to_csv(sep="\t", decimal=",").encode("utf-16"),
        "parquet": clean.to_parquet(compression=None),
        "xlsx": workbook({"S": [list(clean), *clean.to_numpy().tolist()]}),
        "sav": (tmp_path / "sav").read_bytes(),
        "dta": (tmp_path / "dta").read_bytes(),
    }


@pytest.mark.parametrize(
    ("kind", "count"),
    [("csv", 15), ("short", 25), ("utf-16", 8), ("parquet", 20), ("xlsx", 10), ("sav", 2), ("dta", 2)],
)
def test_a_mangled_file_gives_a_table_or_our_error(files, kind, count):
    rng = random.Random(kind)
    for _ in range(count):
        use(mangled(files[kind], rng))


def test_a_workbook_mangled_within_gives_a_table_or_our_error(files):
    rng = random.Random(0)
    for _ in range(8):
        use(mangled_within(files["xlsx"], rng))


def test_a_mangled_xls_gives_a_table_or_our_error(reference_data):
    rng, content = random.Random(0), (reference_data / "as_saved" / "CTG.xls").read_bytes()
    for _ in range(3):
        use(mangled(content[:4000], rng) + content[4000:])
