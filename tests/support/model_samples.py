"""One small item in both formats, and `lotcut strengthen` called in this process."""

import json

from click.testing import CliRunner

from lotcut.cli.strengthen import strengthen

# One lot of 15 is best: 50 + 11 + 5.
OPTIMUM = 66
LP = """\\ An item
Minimize
 cost: 50 y1 + 50 y2 + 50 y3 + s1 + 1.0 s2
Subject To
 b1: x1 - s1 = 4
 b2: s1 + x2 - s2 = 6.00
 b3: s2 + x3 = 5
 on1: x1 - 100 y1 <= 0
 on2: x2 - 1e2 y2 <= 0
 on3: x3 - 100 y3 <= 0 \\ the last row
Bounds
Binaries
 y1 y2 y3
End
"""
MPS = """* An item
NAME          item
ROWS
 N  cost
 E  b1
 E  b2
 E  b3
 L  on1
 L  on2
 L  on3
COLUMNS
    x1        b1        1              on1       1
    x2        b2        1              on2       1
    x3        b3        1              on3       1
    s1        cost      1              b1        -1
    s1        b2        1
    s2        cost      1.0            b2        -1
    s2        b3        1
    MARKER    'MARKER'                 'INTORG'
    y1        cost      50             on1       -100
    y2        cost      50             on2       -1e2
    y3        cost      50             on3       -100
    MARKER    'MARKER'                 'INTEND'
RHS
    B         b1        4              b2        6.00
    B         b3        5
BOUNDS
 UP BND       y1        1
 UP BND       y2        1
 UP BND       y3        1
ENDATA
"""


def saved(folder, text, name="in"):
    path = folder / f"{name}.{'mps' if 'ROWS' in text else 'lp'}"
    path.write_bytes(text.encode())
    return path


def before(text, **insertions):
    """The text with more lines in front of some headings."""
    for heading, lines in insertions.items():
        assert f"\n{heading}\n" in text
        text = text.replace(f"\n{heading}\n", f"\n{lines}\n{heading}\n")
    return text


def other_format(path):
    return path.with_name(f"{path.stem}_other{'.lp' if path.suffix == '.mps' else '.mps'}")


def same_format(path):
    return path.with_stem(f"{path.stem}_same")


def outcome(source, target):
    """The JSON report, which has a message if the command refused."""
    arguments = [str(source), "-o", str(target), "--json"]
    result = CliRunner().invoke(strengthen, arguments, catch_exceptions=False)
    report = json.loads(result.stdout)
    assert result.exit_code == (2 if "message" in report else 0)
    return report
