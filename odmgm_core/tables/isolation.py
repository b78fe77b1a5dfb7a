"""Calls the unpacker in a process with bounded memory and time."""

import os
import pickle
import subprocess
import sys
from typing import Any

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits, unpacker


def unpack(job: str, arguments: tuple[object, ...], size: int, what: str) -> Any:
    """The answer of the unpacker's function `job`. `size` is that of the file once unzipped."""
    shape_limits = (limits.MAX_ROWS + limits.SPARE_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS)
    memory = min(2**29 + 60 * size, 2**33)
    try:
        # -P keeps this folder off the import path, where numbers.py would hide the standard module.
        result = subprocess.run(
            [sys.executable, "-P", unpacker.__file__],
            input=pickle.dumps((job, memory, (*arguments, shape_limits))),
            capture_output=True,
            timeout=20 + size / 2**20,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired as error:
        raise limits.damaged(what) from error
    if any(sign in result.stderr for sign in (b"memory allocation", b"MemoryError", b"Cell limit")):
        raise ODMGMError(
            f"{what} needs too much memory: it is damaged, or has stray cells far outside the table. "
            "Copy the table to a new file, or save it as CSV."
        )
    if result.returncode:
        raise limits.damaged(what)
    return pickle.loads(result.stdout)
