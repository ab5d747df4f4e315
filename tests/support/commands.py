"""Runs the command line and scripts as a user does."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
LOTCUT = [sys.executable, "-m", "lotcut"]


def run(*arguments, status=0, program=LOTCUT, **options):
    done = subprocess.run(
        [*program, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def run_json(*arguments, status=0):
    """Fails unless standard output is one object of strict JSON."""
    return json.loads(
        run(*arguments, "--json", status=status).stdout, parse_constant=lambda name: 1 / 0
    )


def run_script(*arguments, **options):
    return run(*arguments, program=[sys.executable], **options).stdout
