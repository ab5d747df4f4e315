"""Strict JSON."""

import json
import math
from datetime import date
from typing import Any


def to_json(content: dict[str, Any]) -> str:
    """JSON has no infinity, so an infinite figure becomes null."""
    finite = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in content.items()
    }
    return json.dumps(
        finite,
        allow_nan=False,
        default=lambda label: label.isoformat() if isinstance(label, date) else str(label),
    )
