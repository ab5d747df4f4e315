"""A file's bytes, up to a limit."""

import os
from pathlib import Path

from ..base.errors import InputError

MAX_BYTES = 500_000_000


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe or a device reports no size, so the read is bounded too.
            if (
                os.fstat(file.fileno()).st_size <= MAX_BYTES
                and len(raw := file.read(MAX_BYTES + 1)) <= MAX_BYTES
            ):
                return raw
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB")
