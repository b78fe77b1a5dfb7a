"""The settings that override what the reader detects."""

from dataclasses import dataclass

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.marks import MARK_NAMES
from odmgm_core.tables.numbers import THOUSANDS

# An empty cell is always a gap. "None", "null" and "-" are not here: they are often levels.
DEFAULT_MISSING = (
    *("NA", "N/A", "n/a", "<NA>", "?", ".", "NaN", "nan", "NULL"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
)
_WORDS = {"tab": "\t", "\\t": "\t", "semicolon": ";", "bar": "|", "none": ""} | {
    word: mark for mark, word in MARK_NAMES.items()
}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None means: detect it.

    `header_row` counts from 1, and 0 says that there is none. `footer_rows` counts up from the last row
    that is not empty. `thousands` is "" for no mark. `missing` replaces `DEFAULT_MISSING`.
    """

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    thousands: str | None = None
    header_row: int | None = None
    footer_rows: int | None = None
    missing: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        # JSON gives the tuple back as a list, and a tab is hard to type.
        if isinstance(self.missing, list):
            object.__setattr__(self, "missing", tuple(self.missing))
        for name in ("separator", "decimal", "thousands"):
            if isinstance(value := getattr(self, name), str):
                object.__setattr__(self, name, _WORDS.get(value.lower(), value))


def check_options(options: ReadOptions) -> None:
    separator, missing = options.separator, options.missing
    one_character = isinstance(separator, str) and len(separator) == 1 and separator.isascii()
    counts = [count for count in (options.header_row, options.footer_rows) if count is not None]
    for sound, message in (
        (
            isinstance(options.sheet, str | None) and isinstance(options.encoding, str | None),
            "The sheet and the encoding must be given by name.",
        ),
        (
            separator is None or (one_character and separator not in '"\r\n\0'),
            "The separator must be one character, such as a comma or a semicolon, or the word tab.",
        ),
        (options.decimal in (None, ".", ","), "The decimal mark must be a point or a comma."),
        (
            options.thousands in (None, "", *THOUSANDS),
            "The thousands mark must be a comma, a point, a space, an apostrophe or none.",
        ),
        (
            options.decimal is None or options.decimal != options.thousands,
            "The decimal mark and the thousands mark are the same. Change one of them.",
        ),
        (
            all(isinstance(count, int) and 0 <= count <= limits.MAX_ROWS for count in counts),
            f"The header row and the footer rows must be whole numbers from 0 to {limits.MAX_ROWS:,}.",
        ),
        (
            missing is None or (isinstance(missing, tuple) and all(isinstance(m, str) for m in missing)),
            "The missing markers must be a list of texts.",
        ),
    ):
        if not sound:
            raise ODMGMError(message)
