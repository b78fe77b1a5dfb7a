"""Which decimal mark and thousands mark a file uses."""

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from odmgm_core.tables.grid import matches
from odmgm_core.tables.names import quoted
from odmgm_core.tables.numbers import ANY_NUMBER, THOUSANDS, pattern

MARK_NAMES = {".": "point", ",": "comma", " ": "space", "'": "apostrophe"}
_SAMPLE = 2000


@dataclass(frozen=True)
class Marks:
    decimal: str
    thousands: str
    warning: str = ""


def detect_marks(
    columns: Iterable[tuple[str, pa.Array]], decimal: str | None, thousands: str | None, separator: str | None
) -> Marks:
    """The marks under which most entries are numbers. A mark that is given is kept."""
    marked = {name: texts for name, column in columns if len(texts := _marked_numbers(column))}
    # On a tie the first wins. Semicolons are the separator of those who write decimal commas.
    plain = [(".", ""), (",", ""), (".", ",")] if separator == ";" else [(".", ""), (".", ","), (",", "")]
    candidates = [
        (point, mark)
        for point, mark in [*plain, (",", "."), *((point, mark) for mark in " '" for point in ".,")]
        if decimal in (None, point) and thousands in (None, mark)
    ]
    scores = {
        marks: sum(int(matches(texts, pattern(*marks)).sum()) for texts in marked.values())
        for marks in candidates
        if thousands or not any(_is_decimal_mark(marks[1], texts) for texts in marked.values())
    }
    best = max(scores, key=scores.__getitem__)
    rival = next((m for m in scores if m[0] != best[0] and scores[m] == scores[best]), None)
    for name, texts in marked.items() if rival else ():
        doubtful = texts.filter(matches(texts, r"[^.,]*,[^.,]*" if separator != ";" else r"[^.,]*[.,][^.,]*"))
        if len(doubtful):
            example = doubtful[0].as_py()
            mark = "," if "," in example else "."
            role = "a decimal mark" if mark == best[0] else "a thousands mark"
            return Marks(
                *best,
                f"Numbers such as {quoted([example])} in {quoted([name])} can be read in two ways. The "
                f"{MARK_NAMES[mark]} was taken as {role}. If that is wrong, set the decimal mark.",
            )
    return Marks(*best)


def _marked_numbers(column: pa.Array) -> pa.Array:
    """The distinct numbers that have a mark in them, unless the column is mostly something else."""
    texts = pc.unique(column.drop_null())
    sample = texts[:_SAMPLE]
    if matches(sample, ANY_NUMBER).sum() < len(sample) / 3:
        return texts[:0]
    return pa.concat_arrays(
        [
            (found := texts.filter(pc.match_substring_regex(texts, f"[{marks}]"))[:_SAMPLE]).filter(
                matches(found, ANY_NUMBER)
            )
            for marks in (".", "," + THOUSANDS[" "] + THOUSANDS["'"])
        ]
    )


def _is_decimal_mark(mark: str, texts: pa.Array) -> bool:
    """Whether a column shows that the mark parts no thousands there, as 1.02 does for 1.025."""
    if mark not in (".", ","):
        return False
    as_decimal = matches(texts, pattern(mark, ""))
    as_thousands = matches(texts, pattern("," if mark == "." else ".", mark))
    both = (as_decimal & as_thousands).sum()
    return bool(both and (as_decimal & ~as_thousands).sum() > both / 20)
