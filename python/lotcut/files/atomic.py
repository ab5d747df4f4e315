"""Writing a file completely or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base.errors import InputError


def check_target(path: Path, suffixes: tuple[str, ...]) -> str:
    """The suffix that names the format. Call it before long work, to fail early."""
    suffix = next((suffix for suffix in suffixes if path.name.lower().endswith(suffix)), None)
    if suffix is None:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    return suffix


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of ``path`` if the block ends without an error."""
    target = path.resolve()
    scratch = target.with_name(f".lotcut-{secrets.token_hex(6)}{target.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def replacing_folder(path: Path, own_names: set[str]) -> Iterator[Path]:
    """The same for a folder, which may hold only files of these names."""
    target = path.resolve()
    scratch, old = (target.with_name(f".lotcut-{secrets.token_hex(6)}") for _ in range(2))
    try:
        if target.exists() and (others := sorted(set(os.listdir(target)) - own_names)):
            raise InputError(f"cannot write {path}: the folder also holds {others[0]}")
        scratch.mkdir()
        yield scratch
        if target.exists():
            target.rename(old)
        scratch.rename(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        for leftover in (scratch, old):
            shutil.rmtree(leftover, ignore_errors=True)
