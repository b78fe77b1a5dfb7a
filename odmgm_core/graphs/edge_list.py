"""A graph from a plain list of edges: two names to a line."""

import csv
from collections.abc import Sequence

from odmgm_core.errors import ODMGMError, counted, listing
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.tables.limits import check_bytes

_SEPARATORS = ",\t; "
_HEADERS = (["from", "to"], ["source", "target"])
_FORM = "Write one edge to a line, as two column names with a comma between them."


def read_edge_list(content: bytes, discrete: Sequence[str], continuous: Sequence[str]) -> MixedGraph:
    """The graph with these edges on all the given variables, so those that no edge names are isolated.

    Commas, tabs, semicolons or spaces separate the names, which may be in double quotes. A line may hold
    a lone name, or a comment after #. Under a header "from,to" or "source,target", further columns are
    ignored.

    >>> read_edge_list(b"sex,chol", ["sex"], ["age", "chol"]).edges
    (('sex', 'chol'),)
    """
    check_bytes(len(content), "The edge list")
    known = {*discrete, *continuous}
    text = _decoded(content)
    separator = max(_SEPARATORS, key=lambda option: _recognised(_split(text[:10_000], option, known), known))
    lines = _split(text, separator, known)
    if lines and _is_header(lines[0], known):
        lines = [fields[:2] for fields in lines[1:]]
    elif not lines:
        raise ODMGMError(f"The edge list is empty. {_FORM}")
    if long := next((fields for fields in lines if len(fields) > 2), None):
        raise ODMGMError(
            f"A line of the edge list holds {counted(len(long), 'name')}: {listing(long)}. {_FORM}"
        )
    if unknown := dict.fromkeys(name for fields in lines for name in fields if name not in known):
        raise ODMGMError(
            f"The edge list names {listing(unknown)}, not among the columns in use "
            f"({listing([*discrete, *continuous])}). Correct the names or remove those lines."
        )
    return MixedGraph(discrete, continuous, [fields for fields in lines if len(fields) == 2])


def _decoded(content: bytes) -> str:
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise ODMGMError("The edge list is not text in UTF-8. Save it again as UTF-8 text or CSV.") from error


def _split(text: str, separator: str, known: set[str]) -> list[list[str]]:
    try:
        rows = list(csv.reader(text.splitlines(), delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ODMGMError(f"The edge list cannot be read. {_FORM}") from error
    lines = [[_name(field, known) for field in row if field.strip()] for row in rows]
    return [fields for fields in lines if fields and (fields[0] in known or not fields[0].startswith("#"))]


def _name(field: str, known: set[str]) -> str:
    name = field.strip()
    # Our own CSV files put an apostrophe before a name that a spreadsheet would run as a formula.
    return name[1:] if name not in known and name.startswith("'") and name[1:] in known else name


def _recognised(lines: list[list[str]], known: set[str]) -> tuple[int, int]:
    return sum(name in known for fields in lines for name in fields), sum(
        len(fields) == 2 for fields in lines
    )


def _is_header(fields: list[str], known: set[str]) -> bool:
    return [field.lower() for field in fields[:2]] in _HEADERS and not known.issuperset(fields)
