"""Tables as CSV that is safe to open in a spreadsheet."""

import re

import numpy as np
import pandas as pd

from odmgm_core.tables.numbers import pattern

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(rf"[+\-]|(?![+\-][iI]){pattern('.', '')}")


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 CSV without the index. Text that would run as a formula gets a leading apostrophe.

    >>> to_csv(pd.DataFrame({"level": ["=1+1", "-1"]}))
    b"level\\n'=1+1\\n-1\\n"
    """
    safe = pd.DataFrame({i: _safe_column(frame.iloc[:, i]) for i in range(frame.shape[1])})
    header = [_safe(str(name)) for name in frame.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\n").encode(errors="replace")


def _safe_column(values: pd.Series) -> pd.Series:
    values = values.reset_index(drop=True)
    if values.dtype.kind in "biufmM":
        return values
    codes, distinct = pd.factorize(values.astype("str") if values.dtype == object else values)
    texts = np.array([*(_safe(str(value)) for value in distinct), ""], dtype=object)
    return pd.Series(texts[codes], dtype=object)


def _safe(text: str) -> str:
    if _FORMULA.match(text) and not _HARMLESS.fullmatch(text):
        text = f"'{text}"
    # The writer leaves a lone carriage return unquoted, where it would start a new row.
    return text.replace("\r\n", "\n").replace("\r", "\n")
