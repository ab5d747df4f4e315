"""What the name of a column means."""

import difflib
import re
import unicodedata
from typing import Any

from ..files.grid import Vocabulary

SYNONYMS = {
    "item": "product sku article part material name item_id item_name item_code item_no "
    "product_id product_name product_code part_number part_no",
    "period": "t time week wk month day date quarter bucket period_no week_no week_number",
    "demand": "forecast demand_forecast demand_qty requirement gross_requirement order usage "
    "quantity qty",
    "initial_stock": "opening_stock starting_stock start_stock beginning_stock on_hand "
    "stock_on_hand",
    "safety_stock": "min_stock stock_min buffer_stock",
    "stock_limit": "max_stock stock_max stock_capacity stock_bound storage_limit storage_capacity "
    "warehouse_capacity",
    "capacity": "production_capacity max_production production_limit",
    "sales_limit": "max_sales optional_sales",
    "all_or_nothing": "",
    "setup_cost": "fixed_cost order_cost ordering_cost fixed_order_cost",
    "unit_cost": "production_cost variable_cost cost_per_unit purchase_cost unit_production_cost",
    "holding_cost": "stock_cost carrying_cost stock_holding_cost unit_holding_cost "
    "stock_carrying_cost",
    "startup_cost": "",
    "storage_cost": "fixed_storage_cost fixed_stock_cost",
    "price": "sales_price selling_price sale_price",
    "shared_capacity": "total_capacity machine_capacity available_time",
    "unit_time": "processing_time production_time time_per_unit",
    "setup_time": "",
}
LABELS = ("item", "period")
NUMBER_COLUMNS = tuple(name for name in SYNONYMS if name not in LABELS)
_AMBIGUOUS = {
    "cost": "setup_cost, unit_cost or holding_cost",
    "stock": "initial_stock, safety_stock or stock_limit",
    "limit": "stock_limit, sales_limit or capacity",
    "setup": "setup_cost or setup_time",
    "holding": "holding_cost",
    "unitprice": "unit_cost or price",
}
_UNIT = re.compile(r"[(\[].*?[)\]]")
_SCALED = re.compile(r"\d|%|thousand|million|\bk\W|\bk[€$£]", re.IGNORECASE)


def _key(name: str) -> str:
    plain = unicodedata.normalize("NFKC", _UNIT.sub("", name)).casefold()
    for long, short in (("inventory", "stock"), ("maximum", "max"), ("minimum", "min")):
        plain = plain.replace(long, short)
    return re.sub(r"[\W_]+", "", plain).removesuffix("s")


_MEANINGS = {
    _key(word): name for name, words in SYNONYMS.items() for word in [name, *words.split()]
}


def meaning(cell: Any) -> str | None:
    return _MEANINGS.get(_key(cell)) if isinstance(cell, str) else None


def is_exact(cell: str) -> bool:
    """Whether the header is lotcut's own name for the column rather than a synonym."""
    return _key(cell) == _key(meaning(cell) or "?")


def is_unnamed(cell: Any) -> bool:
    return cell is None or bool(re.fullmatch(r"(unnamed: \d+|index|#)?", str(cell).strip().lower()))


def is_total(cell: Any) -> bool:
    return isinstance(cell, str) and _key(cell) in ("total", "sum", "grandtotal")


def objection(cell: Any) -> str | None:
    """Why a header must not be guessed at or passed over, if there is a reason."""
    if not isinstance(cell, str):
        return None
    if name := meaning(cell):
        if name not in LABELS and any(_SCALED.search(unit) for unit in _UNIT.findall(cell)):
            return "its unit suggests a scale factor; give plain numbers and remove the unit"
        return None
    key = _key(cell)
    if key in _AMBIGUOUS:
        return f"the name is ambiguous; call it {_AMBIGUOUS[key]}"
    long_enough = [known for known in _MEANINGS if len(known) > 4 or known == "item"]
    close = difflib.get_close_matches(key, long_enough, n=1, cutoff=0.8)
    close = close or [known for known in long_enough if sorted(known) == sorted(key)]
    if close:
        return f"it looks like a misspelling of {_MEANINGS[close[0]]}; correct or rename it"
    return None


VOCABULARY = Vocabulary(meaning, "demand", NUMBER_COLUMNS[1:])
