"""Column names: making them unique, finding them again, and what they say about a column."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from odmgm_core.errors import ODMGMError, listing

ROW_NAME = "row name"

_THING = "sample|patient|subject|case|record|participant|specimen|person|row|obs|serial|accession|respondent"
_ID = re.compile(rf"(.* )?(id|ids|identifier|uuid|guid|mrn|barcode)( .*)?|({_THING})id|{ROW_NAME}s?")
_NUMBERING = re.compile(
    rf"(.* )?({_THING}|phone|lab) ?(no|nr|num|number|code)|{_THING}|no|nr|number|index|seqn|unnamed 0"
    r"|zip( code)?|post(al)? ?code"
)
# Keyboards for Chinese and Japanese type these wide twins of the ASCII characters.
NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


def words(name: str) -> str:
    """A name as lower-case words: "PatientID" and "patient_id" both give "patient id"."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).casefold()


def says_id(name: str) -> bool:
    """Whether the name calls the column an identifier."""
    return bool(_ID.fullmatch(words(name)))


def suggests_id(name: str) -> bool:
    """Whether the name would suit an identifier, as "sample no" and "patient" do."""
    return name in ("#", "№") or says_id(name) or bool(_NUMBERING.fullmatch(words(name)))


def tidy_name(name: str) -> str:
    """A name on one line, without padding or wide letters."""
    return " ".join(unicodedata.normalize("NFC", name).translate(NARROW).replace("\u200b", "").split())


def unique(names: Sequence[str]) -> list[str]:
    """The names with repeats numbered, as in "age", "age (2)", clear of any name that is already taken."""
    taken, result = set(names), []
    seen: dict[str, int] = {}
    for name in names:
        renamed = name
        while name in seen and renamed in taken:
            seen[name] += 1
            renamed = f"{name} ({seen[name]})"
        seen.setdefault(name, 1)
        taken.add(renamed)
        result.append(renamed)
    return result


def require(name: str, known: Sequence[str], where: str, noun: str = "column") -> None:
    """Raise, suggesting close names, unless `name` is known."""
    if name not in known:
        folded = {other.casefold(): other for other in known}
        close = [f'"{folded[match]}"' for match in difflib.get_close_matches(str(name).casefold(), folded)]
        hint = f"Did you mean {' or '.join(close)}?" if close else f"It has {quoted(known)}."
        raise ODMGMError(f'{where} has no {noun} "{name}". {hint}')


def match_names(wanted: Sequence[str], present: Sequence[str]) -> dict[str, str]:
    """Pair each wanted name with the same name, else with the only one that differs in case or spacing."""
    pairs = {name: name for name in wanted if name in present}
    groups: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, names in enumerate((wanted, present)):
        for name in names:
            if name not in pairs:
                groups[re.sub(r"[\s_]", "", tidy_name(name)).casefold()][side].append(name)
    return pairs | {ours[0]: theirs[0] for ours, theirs in groups.values() if len(ours) == len(theirs) == 1}


def quoted(texts: Iterable[object], most: int = 8) -> str:
    """Names or entries for a message: in quotes, on one line, and cut short if long."""
    lines = (re.sub(r"\s", " ", str(text)) for text in texts)
    return listing((f'"{line if len(line) <= 60 else line[:59] + "…"}"' for line in lines), most)
