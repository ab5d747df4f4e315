"""Tables as people really save them give the same problem as a clean one, or a clear message."""

import csv
import io
import unicodedata
import zipfile
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import lotcut
from sheets import workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEADER = ["item", "period", "demand", "stock_limit", "setup_cost", "holding_cost"]
ROWS = [
    ["crème", 1, 1200, 3000, 900, 0.25],
    ["crème", 2, 0, None, 900, 0.25],
    ["crème", 3, 1500.5, 3000, 900, 0.25],
    ["rye, dark", 1, 60, 150, 650, 1.125],
    ["rye, dark", 2, 110, 150, 650, 1.125],
    ["rye, dark", 3, 70, 150, 650, 1.125],
]
ITEMS = [
    lotcut.Item([1200, 0, 1500.5], stock_limit=[3000, np.inf, 3000], name="crème"),
    lotcut.Item([60, 110, 70], stock_limit=150, name="rye, dark"),
]


def text(header=HEADER, rows=ROWS, number=str, **dialect):
    out = io.StringIO()
    cells = [
        [number(c) if isinstance(c, int | float) and i > 1 else c for i, c in enumerate(row)]
        for row in rows
    ]
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows([header, *cells])
    return out.getvalue()


def grouped(group, mark):
    return lambda value: f"{value:,}".translate({ord(","): group, ord("."): mark})


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return lotcut.read(path, **options)

    return read


def assert_is_the_sample(problem):
    assert problem.items == ITEMS
    assert problem.periods == (1, 2, 3)
    assert [(*set(costs.setup), *set(costs.holding)) for costs in problem.costs] == [
        (900, 0.25),
        (650, 1.125),
    ]


SAVED_AS = {
    "clean": text(),
    **{
        encoding: text().encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "decomposed accents": unicodedata.normalize("NFD", text()),
    "crlf": text(lineterminator="\r\n"),
    "cr": text(lineterminator="\r"),
    "tabs": text(delimiter="\t"),
    "pipes": text(delimiter="|"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "declared separator": "sep=;\n" + text(delimiter=";"),
    "decimal commas": text(number=grouped("", ","), delimiter=";"),
    "quoted decimal commas": text(number=grouped("", ",")),
    "english thousands": text(number=grouped(",", ".")),
    "german thousands": text(number=grouped(".", ","), delimiter=";"),
    "french thousands": text(number=grouped("\u202f", ","), delimiter=";"),
    "swiss thousands": text(number=grouped("'", "."), delimiter=";"),
    "currency and padding": text(number=lambda value: f" ${value} "),
    "exponents": text(number=lambda value: f"{value:E}"),
    "header case and spaces": text(
        [" Item", "PERIOD ", "Demand", "Stock Limit", "Set-up cost (€)", "holdingCost"]
    ),
    "synonyms": text(["SKU", "week", "forecast", "max_inventory", "fixed cost", "inventory_cost"]),
    "title": "Demand\nPlan for 2027, draft 2\n\n" + text(),
    "empty rows": text(rows=[[], *ROWS[:2], [None] * 6, *ROWS[2:], []]),
    "empty columns": text([None, *HEADER, None], [[None, *row, None] for row in ROWS]),
    "index column": text(["", *HEADER], [[i, *row] for i, row in enumerate(ROWS)]),
    "pandas index": text(["Unnamed: 0", *HEADER], [[i, *row] for i, row in enumerate(ROWS)]),
    "rows out of order": text(rows=[ROWS[i] for i in (2, 5, 0, 3, 1, 4)]),
    "item named once": text(rows=[[row[0] if row[1] == 1 else None, *row[1:]] for row in ROWS]),
    "total row": text(rows=[*ROWS, ["Total", None, 2940.5]]),
    "words for no limit": text().replace("2,0,,", "2,0,unlimited,"),
}


@pytest.mark.parametrize("kind", SAVED_AS)
def test_text_files(read, kind):
    assert_is_the_sample(read(SAVED_AS[kind]))


WORKBOOKS = {
    "clean": {"plan": [HEADER, *ROWS]},
    "title and offset": {"plan": [["Plan 2027"], [], *([None, *row] for row in [HEADER, *ROWS])]},
    "numbers as text": {"plan": [HEADER, *([c and str(c) for c in row] for row in ROWS)]},
    "decimal commas as text": {
        "plan": [HEADER, *([*row[:5], str(row[5]).replace(".", ",")] for row in ROWS)]
    },
    "empty rows": {"plan": [HEADER, [], *ROWS[:3], [], *ROWS[3:]]},
    "synonyms and index": {
        "plan": [
            [None, "Product", "Week", *HEADER[2:5], "Inventory Cost"],
            *([i, *row] for i, row in enumerate(ROWS)),
        ]
    },
    "cover sheet": {"about": [["Made by", "planning"]], "plan": [HEADER, *ROWS], "empty": []},
}


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbooks(read, kind):
    assert_is_the_sample(read(workbook(**WORKBOOKS[kind])))


def test_formulas_need_their_results(read):
    unsaved = workbook(plan=[HEADER, ["crème", 1, 1200, "=2*1500", 900, 0.25], *ROWS[1:]])
    with pytest.raises(
        lotcut.InputError, match="row 2, column D: the formula has no stored result"
    ):
        read(unsaved)
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(unsaved)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            target.writestr(
                name,
                source.read(name)
                .replace(b"</f><v />", b"</f><v>3000</v>")
                .replace(b"</f><v></v>", b"</f><v>3000</v>"),
            )
    assert_is_the_sample(read(saved.getvalue()))


def test_two_tables_in_a_workbook_need_a_choice(read):
    content = workbook(old=[HEADER, *ROWS[:3]], new=[HEADER, *ROWS])
    with pytest.raises(lotcut.InputError, match="old, new; choose one with --sheet"):
        read(content)
    assert_is_the_sample(read(content, sheet="new"))


def test_data_frames():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    for variant in (
        frame,
        frame.set_index(["item", "period"]),
        frame.convert_dtypes(),
        frame.set_axis([9, 3, 7, 1, 0, 5]),
    ):
        assert_is_the_sample(lotcut.read(variant))
    wide = lotcut.read(frame.pivot(index="item", columns="period", values="demand"), setup_cost=5)
    assert [item.demand.tolist() for item in wide.items] == [item.demand.tolist() for item in ITEMS]


@pytest.mark.parametrize("corner", ["item", "", "Widget"])
def test_the_wide_table(read, corner):
    problem = read(
        f"Demand\n{corner},setup_cost,Feb,Jan,Mar,Total\na,7,2,1,,3\nb,,5,4,6,15\n",
        setup_cost=9,
        holding_cost=2,
    )
    assert problem.items == [lotcut.Item([1, 2, 0], name="a"), lotcut.Item([4, 5, 6], name="b")]
    assert problem.periods == ("Jan", "Feb", "Mar")
    assert [(costs.setup[0], costs.holding[0]) for costs in problem.costs] == [(7, 2), (9, 2)]


def test_a_wide_table_may_have_a_row_for_the_shared_capacity(read):
    problem = read("item,1,2\na,1,2\nshared capacity,8,\n")
    assert (problem.names, problem.shared_capacity.tolist()) == (("a",), [8, np.inf])


@pytest.mark.parametrize(
    "content", ["demand\n1.5\n2\n", "Demand\n\ndemand\n1,5\n2\n", ",demand\n0,1.5\n1,2\n"]
)
def test_demand_alone_is_enough(read, content):
    assert read(content).items[0].demand.tolist() == [1.5, 2]


IN_ORDER = [
    ["9", "10", "11"],
    ["10", "20", "30"],
    ["P9", "P10", "P11"],
    ["2026-12-28", "2027-01-04", "2027-01-11"],
    ["2027-01-31", "2027-02-28", "2027-03-31"],
    ["2027-01-07", "2027-01-08", "2027-01-11"],
    ["28.12.2026", "04.01.2027", "11.01.2027"],
    ["12/28/2026", "1/4/2027", "1/11/2027"],
    ["01/11/2026", "01/12/2026", "01/01/2027"],
    ["2026-W52", "2026-W53", "2027-W01"],
    ["202751", "202752", "202801"],
    ["2026-11", "2026-12", "2027-01"],
    ["Nov 2026", "Dec 2026", "Jan 2027"],
    ["Q4 2026", "Q1 2027", "Q2 2027"],
]


def with_periods(labels):
    return "period,demand\n" + "".join(f"{label},{demand}\n" for label, demand in labels)


@pytest.mark.parametrize("labels", IN_ORDER, ids=lambda labels: labels[0])
def test_periods_are_sorted_by_their_meaning(read, labels):
    problem = read(with_periods([(labels[i], i) for i in (1, 2, 0)]))
    assert (list(map(str, problem.periods)), problem.items[0].demand.tolist()) == (
        labels,
        [0, 1, 2],
    )


@pytest.mark.parametrize(
    "labels", [["W51", "W52", "W1"], ["Nov", "Dec", "Jan"], ["spring", "autumn", "winter"]]
)
def test_periods_without_a_year_stay_as_listed(read, labels):
    assert read(with_periods(zip(labels, range(3), strict=True))).periods == tuple(labels)


def test_dates_in_a_workbook_stay_dates(read):
    problem = read(
        workbook(plan=[["item", datetime(2027, 1, 11), datetime(2027, 1, 4)], ["a", 2, 1]])
    )
    assert problem.periods == (date(2027, 1, 4), date(2027, 1, 11))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("period;demand\n1;1.234\n", r"row 2, column B \(demand\): '1.234' could be 1.234 or 1234"),
        ('demand,unit_cost\n"1,5",2.5\n1.234,1\n', "row 3, column A .* could be"),
        (
            "period,demand\n1,5\n2,5\n4,5\n",
            r"row 4, column A \(period\): a period is missing between 2 and 4",
        ),
        (
            "date,demand\n2027-01-04,5\n2027-01-11,5\n2027-01-25,5\n",
            "row 4, .* missing between 2027-01-11 and 2027-01-25",
        ),
        (
            "week,demand\n2027-W01,5\n2027-W02,5\n2027-W04,5\n",
            "row 4, .* missing between 2027-W02 and 2027-W04",
        ),
        (
            text(rows=[*ROWS, ROWS[1]]),
            "row 8, column B .* period 2 is repeated for item 'crème'; it is also in row 3",
        ),
        (text(rows=ROWS[:4] + ROWS[5:]), "period 2 is missing for item 'rye, dark'"),
        ("period,demand\n1,5\n2,5\n3x?4,5\n", "row 4, .* is not a period like the others"),
        ("item,1,2,2\na,1,2,3\n", "row 1, column D .* period 2 is repeated"),
        ("item,1,2\na,1,2\na,3,4\n", "row 3, column A .* item 'a' is repeated"),
        (
            "demand,holdng_cost\n1,2\n",
            r"row 1, column B \(holdng_cost\): .* misspelling of holding_cost",
        ),
        ("period,demnad\n1,2\n", "misspelling of demand"),
        ("demand,cost\n1,2\n", "ambiguous; call it setup_cost"),
        ("demand (1000s),period\n1,2\n", "scale factor"),
        ("demand,holding_cost,inventory_cost\n1,2,3\n", "both mean holding_cost"),
        ("period,demand\n1,5,5\n2,3\n", "row 2, column C: there is a value under no header"),
        ("period,demand\n1,\n2,3\n", "row 2, column B .* the demand is empty"),
        ("period,demand\n1,3\n\n2,-3\n", r"row 4, column B .* negative \(-3\)"),
        ("demand,unit_cost\n1,#DIV/0!\n", "'#DIV/0!' is not a number"),
        ("demand,holding_cost\n1,5%\n", "a percentage of the unit cost may be for a period"),
        (
            "item,demand,shared_capacity\na,1,5\nb,1,6\n",
            "row 3, column C .* differs from another row of the same period",
        ),
        ("demand,all_or_nothing\n1,yes\n", "needs a capacity"),
        ("setup_cost,500,600\nperiod,demand\n1,2\n", "row 1: data above the header"),
        ("1,5,7\n2,6,8\n", "no header"),
        ("a,b\n1,2\n", "no demand column"),
        ("period,demand\n", "no rows below its header"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 damaged", "not a readable xlsx workbook"),
        (b"\xd0\xcf\x11\xe0 old", "save it as .xlsx"),
        (
            workbook(plan=[["period", "demand"], [1, datetime(2027, 1, 5)]]),
            "row 2, column B .* is not a number",
        ),
        ("demand\n" + "1\n" * 100_001, "limit of 100,000 periods"),
        ("\n" * 10_000_001, "more rows than the limit"),
    ],
    ids=lambda value: "table" if len(value) > 99 or isinstance(value, bytes) else value[:30],
)
def test_what_cannot_be_read_safely_gets_a_message(read, content, message):
    with pytest.raises(lotcut.InputError, match=message):
        read(content)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**10)
    with pytest.raises(lotcut.InputError, match="limit of 500 MB"):
        lotcut.read(tmp_path / "huge.csv")


def test_options_settle_what_is_ambiguous(read):
    assert [read("period;demand\n1;1.234\n", decimal=mark).items[0].demand[0] for mark in ".,"] == [
        1.234,
        1234,
    ]
    assert read("period,demand\n1,5\n4,5\n2,5\n", as_listed=True).periods == (1, 4, 2)
    assert read("item,demand\nłódź,1\n".encode("cp1250"), encoding="cp1250").names == ("łódź",)
    with pytest.raises(lotcut.InputError, match="both here and as an option"):
        read(text(), setup_cost=3)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("demand,colour\n1,red\n", r"column B \(colour\): lotcut does not use this column"),
        ('period,demand\n1,"1,234"\n', "was read as 1234"),
        ("item,1,2\na,1,2\nsource: sales\n", "row 3, .* skipped as a remark"),
        ("demand,setup_cost\n1,5\n2,\n", "row 3, .* empty cells were read as 0"),
        ("demand,initial_stock\n1,5\n2,3\n", "row 3, .* only an item's first row counts"),
        ("demand,price,sales_limit\n1,5,\n", "sales have no limit"),
        ("demand,price\n1,5\n", "there is no sales_limit"),
        (text().encode("cp1252"), "read as cp1252"),
    ],
    ids=lambda value: "table" if isinstance(value, bytes) else value[:30],
)
def test_nothing_is_passed_over_in_silence(read, content, note):
    with pytest.warns(UserWarning, match=note):
        assert read(content).notes


def trigeiro_file(demand):
    lines = [f"  {len(demand)}  {len(demand[0])}", " 1", " 728"] + [" 0.50 5.00  40. 800."] * len(
        demand
    )
    for first in range(0, len(demand), 15):
        lines += [" ".join(map(str, period)) for period in np.transpose(demand[first : first + 15])]
    return "\r\n".join([*lines, "  Bi   hi   su   su", "           time cost"])


def test_trigeiros_format_with_two_blocks(read):
    demand = np.arange(17 * 3).reshape(17, 3)
    problem = read(trigeiro_file(demand))
    assert np.array_equal([item.demand for item in problem.items], demand)
    assert (problem.unit_time[16, 2], problem.setup_time[0, 0], problem.shared_capacity[1]) == (
        0.5,
        40,
        728,
    )
    assert (problem.costs[3].setup[0], problem.costs[3].holding[0]) == (800, 5)
    with pytest.raises(lotcut.InputError, match="line 24: expected 2 numbers"):
        read(trigeiro_file(demand).replace("45 48", "45"))
