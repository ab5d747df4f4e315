"""A file's bytes as text that can be turned back into exactly those bytes."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable
from pathlib import Path

from ...base.errors import InputError
from ...files.raw import MAX_BYTES, read_bytes

# Text to put before the character at a position.
Insertion = tuple[int, str]
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


class Fault(Exception):
    """Something wrong at a position of the text."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position, self.cause = position, cause


class Source:
    """Solvers read bytes, so ``text`` has a character a byte, and only ASCII has any meaning."""

    def __init__(self, path: Path) -> None:
        self.path = path
        raw = _unpacked(path)
        self.wide_encoding = _wide_encoding(raw)
        if self.wide_encoding:
            try:
                raw = raw.decode(self.wide_encoding).encode()
            except UnicodeError:
                raise InputError(f"cannot read {path}: it is not a text file") from None
        self.marked = raw.startswith(codecs.BOM_UTF8)
        self._bytes = raw.removeprefix(codecs.BOM_UTF8)
        text = self._bytes.decode("ascii", "surrogateescape")
        ending = re.search(r"\r*\n|\r", text)
        self._newline = ending[0] if ending else "\n"
        # Every substitute is as long as what it replaces, so positions hold for the bytes too.
        self.text = re.sub(r"\r(?![\r\n])", "\n", text).replace("\x1a", " ")
        if self._newline == "\r":
            self.text = self.text.replace("\r", "\n")
        if not self.text.strip():
            raise InputError(f"cannot read {path}: it is empty")
        if "\0" in text:
            raise InputError(f"{self.place(text.index(chr(0)))}: this is not a text file")

    def place(self, position: int) -> str:
        line = self.text.count("\n", 0, position) + 1
        return f"{self.path}, line {line}"

    def with_insertions(self, insertions: Iterable[Insertion]) -> bytes:
        parts, done = [codecs.BOM_UTF8 * self.marked], 0
        for position, text in sorted(insertions, key=lambda insertion: insertion[0]):
            parts += [self._bytes[done:position], _bytes_of(text.replace("\n", self._newline))]
            done = position
        raw = b"".join([*parts, self._bytes[done:]])
        return raw.decode().encode(self.wide_encoding) if self.wide_encoding else raw


def readable(text: str) -> str:
    """A piece of a source's text, as a person would see it."""
    if text.isascii():
        return text
    try:
        return _bytes_of(text).decode()
    except UnicodeDecodeError:
        return _bytes_of(text).decode("latin-1")


def _bytes_of(text: str) -> bytes:
    return text.encode("ascii", "surrogateescape")


def _wide_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a byte-order mark or by a first character that is ASCII."""
    for encoding in _WIDE_ENCODINGS:
        first = raw[: len(" ".encode(encoding))].decode(encoding, "replace")
        if first == "\ufeff" or "\0" < first < "\x7f":
            return encoding
    return None


def _unpacked(path: Path) -> bytes:
    raw = read_bytes(path)
    if not raw.startswith(b"\x1f\x8b"):
        return raw
    try:
        with gzip.open(io.BytesIO(raw)) as file:
            raw = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot unpack {path}: {error}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path} unpacks to more than the limit of {MAX_BYTES // 10**6} MB")
    return raw
