"""MPS and LP files through HiGHS, with a refusal wherever HiGHS would change the model."""

import gzip
import re
import tempfile
import zlib
from pathlib import Path

import highspy
import numpy as np

from .._errors import InputError
from .atomic import check_target, replacing
from .delimited import decode
from .read import MAX_BYTES, read_bytes

SUFFIXES = (".mps", ".lp", ".mps.gz", ".lp.gz")
_UNSUPPORTED = {
    ".mps": {
        "SOS constraints": rb"^(SOS|SETS)\b|'SOSORG'",
        "indicator constraints": rb"^INDICATORS\b",
        "quadratic terms": rb"^(QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION)\b",
        "a section that lotcut cannot carry over": (
            rb"^(LAZYCONS|USERCUTS|DELAYEDROWS|MODELCUTS|GENCONS|"
            rb"PWLOBJ|PWLNAM|PWLCON|SCENARIOS|OBJNAME)\b"
        ),
    },
    ".lp": {
        "SOS constraints": rb"\bS[12] *::",
        "indicator constraints": rb"->",
        "quadratic terms": rb"\[[^\]]*[*^][^\]]*\]",
        "a section that lotcut cannot carry over": (
            rb"^\s*(lazy constraints|user cuts|general "
            rb"constraints|pwlobj|scenario)\b|\bmulti-objectives\b"
        ),
    },
}
# Gurobi writes names like x[1,2] into LP files, which HiGHS takes for quadratic terms.
_BRACKETED = re.compile(rb"(?<=[\w\]])\[([\w,.]*)\]")
_DISGUISED = re.compile(rb"~\{([\w,.]*)\}~")
# HiGHS warns that it ignores something, and carries on.
_LOSSES = re.compile(r"ignor|constant|duplicate", re.IGNORECASE)


class ModelFile:
    def __init__(self, path: Path) -> None:
        suffix = next((suffix for suffix in SUFFIXES if path.name.lower().endswith(suffix)), None)
        if suffix is None:
            raise InputError(f"cannot read {path}: the name must end in {', '.join(SUFFIXES)}")
        kind, text = suffix.removesuffix(".gz"), _contents(path)
        uncommented = re.sub(rb"\\.*" if kind == ".lp" else rb"(?m)^\*.*", b"", text)
        for what, pattern in _UNSUPPORTED[kind].items():
            if found := re.search(pattern, uncommented, re.MULTILINE | re.IGNORECASE):
                line = uncommented.count(b"\n", 0, found.end()) + 1
                raise InputError(
                    f"{path}, line {line}: the model has {what}, which would be lost; call "
                    "lotcut.strengthen on the model in its own tool instead"
                )
        self._disguised = kind == ".lp" and bool(_BRACKETED.search(uncommented))
        if self._disguised:
            text = _BRACKETED.sub(rb"~{\1}~", text)
        self.highs, complaints = _parse(text, kind)
        if complaints:
            raise InputError(
                f"cannot read {path} as {kind[1:].upper()} without changing it: {complaints[0]}"
            )
        self.notes = []
        if (
            kind == ".mps"
            and len(re.findall(rb"(?m)^\s+N\s+\S+\s*$", text.partition(b"\nCOLUMNS")[0])) > 1
        ):
            self.notes.append(
                f"{path}: free rows after the objective constrain nothing, and are left out"
            )

    @property
    def row_names(self) -> list[str]:
        return [self._shown(name) for name in self.highs.getLp().row_names_]

    def _shown(self, name: str) -> str:
        return _DISGUISED.sub(rb"[\1]", name.encode()).decode() if self._disguised else name

    def write(self, path: Path) -> None:
        """Writes the model as it is now, after reading it back to see that it survived."""
        suffix = check_target(path, SUFFIXES)
        kind, expected = suffix.removesuffix(".gz"), _fingerprint(self.highs)
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder, "model" + kind)
            if self.highs.writeModel(str(scratch)) == highspy.HighsStatus.kError:
                raise InputError(
                    f"cannot write {path}: HiGHS cannot express the model in this format"
                )
            text = scratch.read_bytes()
        copy, complaints = _parse(text, kind)
        if complaints or not _survives(expected, _fingerprint(copy)):
            advice = "; LP files allow few characters in names, so write .mps instead" * (
                kind == ".lp"
            )
            raise InputError(
                f"cannot write {path} without changing the model's names or numbers{advice}"
            )
        if self._disguised:
            text = _DISGUISED.sub(rb"[\1]", text)
        with replacing(path) as target:
            target.write_bytes(gzip.compress(text, 6) if suffix.endswith(".gz") else text)


def _contents(path: Path) -> bytes:
    raw = read_bytes(path)
    if raw.startswith(b"\x1f\x8b"):
        try:
            with gzip.open(path) as file:
                raw = file.read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"cannot unpack {path}: {error}") from None
        if len(raw) > MAX_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of {MAX_BYTES // 10**6} MB")

    return decode(str(path), raw, None)[0].replace("\r\n", "\n").replace("\r", "\n").encode()


def _parse(text: bytes, kind: str) -> tuple[highspy.Highs, list[str]]:
    """The model, and whatever HiGHS could not read or passed over."""
    highs = highspy.Highs()
    log: list[str] = []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.cbLogging.subscribe(lambda event: log.append(" ".join(event.message.split())))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "model" + kind)
        scratch.write_bytes(text)
        failed = highs.readModel(str(scratch)) == highspy.HighsStatus.kError
    highs.silent()
    log = [line.replace(str(scratch), "the file") for line in log]
    complaints = [
        line
        for line in log
        if line.startswith("ERROR") or (line.startswith("WARNING") and _LOSSES.search(line))
    ]
    if not complaints and (failed or not highs.getNumCol()):
        complaints = ["it holds no model"]
    return highs, complaints


Fingerprint = dict[tuple[str, str], tuple[float, ...]]


def _fingerprint(highs: highspy.Highs) -> Fingerprint:
    """The numbers that go with each name. LP files split ranged rows and drop free ones."""
    lp = highs.getLp()
    kinds = list(map(int, lp.integrality_)) or [0] * lp.num_col_
    numbers: Fingerprint = {("objective", ""): (int(lp.sense_), lp.offset_)}
    for name, *column in zip(
        lp.col_names_, lp.col_cost_, lp.col_lower_, lp.col_upper_, kinds, strict=True
    ):
        numbers["column", name] = tuple(column)
    for name, lower, upper in zip(lp.row_names_, lp.row_lower_, lp.row_upper_, strict=False):
        if name and (lower == upper or np.isinf(lower) != np.isinf(upper)):
            numbers["row", name] = (lower, upper)
    return numbers


def _survives(before: Fingerprint, after: Fingerprint) -> bool:
    if not before.keys() <= after.keys():
        return False
    old, new = ([value for key in before for value in numbers[key]] for numbers in (before, after))
    return bool(np.allclose(old, new, rtol=1e-13, atol=0))
