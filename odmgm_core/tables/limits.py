"""How large an input may be. Each limit is checked before the memory is spent."""

import copy
import io
import zipfile

from odmgm_core.errors import ODMGMError

MAX_BYTES = 200 * 2**20
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 100_000_000
MAX_LINE_BYTES = 2 * 2**20
MAX_CLASSES = 200
MAX_LEVELS = 1_000
MAX_UNPACKED_BYTES = 1_000 * 2**20
MAX_ARCHIVE_MEMBERS = 10_000
# Room for a title, a header and a footer, while the rows of data cannot yet be told from them.
SPARE_ROWS = 200


def check_bytes(size: int, what: str) -> None:
    """Refuse a file of more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise ODMGMError(
            f"{what} is larger than the limit of {MAX_BYTES >> 20:,} MB. Save fewer rows or columns."
        )


def check_unpacked(size: int, what: str) -> None:
    """Refuse a compressed file that holds more than `MAX_UNPACKED_BYTES`."""
    if size > MAX_UNPACKED_BYTES:
        raise ODMGMError(
            f"{what} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20:,} MB. "
            "Save fewer rows or columns."
        )


def check_shape(rows: int, columns: int, what: str) -> None:
    """Refuse a table of too many rows, columns or cells."""
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise ODMGMError(f"{what} has more than the limit of {limit:,} {noun}. Save a part of the table.")


def check_lines(content: bytes, what: str) -> None:
    """Refuse text of too many lines, or with an endless one, before it is decoded."""
    for start in range(0, len(content) - MAX_LINE_BYTES, MAX_LINE_BYTES):
        if all(content.find(end, start, start + MAX_LINE_BYTES) < 0 for end in (b"\n", b"\r")):
            raise ODMGMError(
                f"{what} has a line of more than {MAX_LINE_BYTES >> 20} MB. Choose a file that holds a table."
            )
    check_shape((content.count(b"\n") or content.count(b"\r")) - SPARE_ROWS, 1, what)


def open_archive(content: bytes, what: str) -> zipfile.ZipFile:
    """Open a zip held in memory, unless it would unpack too large. `what` starts the message.

    Every member is unpacked once, a piece at a time, so that reading it later can neither fail nor
    exceed its declared size.
    """
    check_bytes(len(content), what)
    try:
        # Counted in the raw bytes, because opening the archive builds an object per member.
        if content.count(b"PK\x01\x02") > MAX_ARCHIVE_MEMBERS:
            raise ODMGMError(f"{what} holds more than {MAX_ARCHIVE_MEMBERS:,} files. Choose another file.")
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_unpacked(sum(member.file_size for member in archive.infolist()), what)
        for member in archive.infolist():
            # zipfile cannot unpack the other methods in pieces of bounded size.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("unsupported compression")
            _check_member(archive, member)
    except ODMGMError:
        raise
    except Exception as error:  # zipfile raises a dozen types on damaged input
        raise damaged(what) from error
    return archive


def _check_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    # zipfile stops at the declared size, which would hide a longer stream: allow one byte more to see it.
    probe = copy.copy(member)
    probe.file_size += 1
    with archive.open(probe) as stream:
        size = sum(len(piece) for piece in iter(lambda: stream.read(2**20), b""))
    if size != member.file_size:
        raise zipfile.BadZipFile("a member is not of its declared size")


def damaged(what: str) -> ODMGMError:
    """The error for a file that its library cannot open."""
    return ODMGMError(
        f"{what} cannot be opened: it is damaged, incomplete or protected by a password. "
        "Save it again from the program that made it."
    )
