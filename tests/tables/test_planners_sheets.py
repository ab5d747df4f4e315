"""Each kind of sheet that planners keep gives its right cost, or an error whose option gives it."""

import json
from datetime import time, timedelta

import pytest
from click.testing import CliRunner

from lotcut.cli import main
from sheets import lines, offered, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COSTS = ["--setup-cost", "100", "--holding-cost", "1"]


@pytest.fixture
def solve(tmp_path):
    def solve(content, *options):
        path = tmp_path / "sheet"
        path.write_bytes(lines(content).encode() if isinstance(content, str) else content)
        result = CliRunner().invoke(main, ["solve", str(path), "--json", *options])
        return json.loads(result.stdout)

    return solve


def weekly(columns, values, demand=(40, 60, 30, 70), period="week"):
    rows = (f"{t},{amount},{values}" for t, amount in enumerate(demand, 1))
    return " / ".join([f"{period},demand,{columns}", *rows])


# With their own costs.
UNITS = {
    "storage per unit": (
        weekly("Setup cost,Storage cost ($/unit/month)", "100,3", period="Month"),
        390,
    ),
    "storage per unit, unbracketed": (weekly("setup_cost,storage_cost_per_unit", "100,3"), 390),
    "per year": (weekly("setup cost,holding cost (per unit per year)", "100,26"), 260),
    "annual": (weekly("setup cost,Annual carrying cost", "100,6", period="month"), 260),
    "per hundred": (weekly("setup cost,holding cost (per 100 units)", "100,50"), 260),
    "percent a year": (weekly("setup cost,unit cost,holding cost (% p.a.)", "100,100,26"), 20260),
    "percent in the cells": (
        weekly("setup cost,unit cost,holding cost per year", "100,100,26%"),
        20260,
    ),
    "months by the cost alone": (
        weekly("setup cost,holding cost (per month)", "100,0.5", period="period"),
        260,
    ),
    "thousands of euros": (weekly("setup cost (k€),holding cost (€)", "0.1,0.5"), 260),
    "minutes and hours": (
        weekly(
            "setup cost,holding cost,processing time (min),setup time (min),total capacity (h)",
            "100,1,1,15,40",
            (10, 20, 15, 20),
        ),
        210,
    ),
    "times in the cells": (weekly("setup cost,unit time,shared capacity", "100,60 s,2 h"), 200),
    "a rate": (weekly("setup cost,Production rate (units/hour),Capacity (hours)", "100,60,2"), 200),
    "tonnes and kg": (
        "week,demand (kg),setup cost,max stock (tonnes) / 1,40,9,0.07 / 2,60,9,0.07 / 3,30,9,0.07",
        18,
    ),
    "days of cover": (
        weekly("setup cost,holding cost,safety stock (days)", "100,1,7", (70, 70, 70)),
        480,
    ),
    "a lead time in days": (
        weekly("setup cost,holding cost,lead_time_days,Qty on hand", "100,1,10,100"),
        230,
    ),
    "a minimum order": (weekly("setup cost,holding cost,MOQ", "100,1,150"), 430),
    "receipts": (
        "week,demand,setup cost,holding cost,Scheduled receipts / 1,40,100,1,0 / "
        "2,60,100,1,50 / 3,30,100,1,0 / 4,70,100,1,0",
        270,
    ),
    "one item's rows": (
        "Period,1,2,3,4 / Demand,40,60,30,70 / Setup cost,100,100,120,120 / Holding cost,1,1,1,1",
        340,
    ),
    "parameters above": (
        "Setup cost,100 / Holding cost,1 /  / Week,Demand / 1,40 / 2,60 / 3,30",
        220,
    ),
    "parameters in a row": ("Setup cost:,100,Holding cost:,1 / item,W1,W2,W3 / a,40,60,30", 220),
    "a parameter with its unit": (
        "Setup cost: 100 / Holding cost,52,per year / Week,Demand / 1,40 / 2,60 / 3,30",
        220,
    ),
    "parameters below": (
        "Week,Demand / 1,40 / 2,60 / 3,30 /  / Setup cost,100 / Holding cost,1",
        220,
    ),
    "a machine for each item": (
        "item,machine,week,demand,setup cost,holding cost,machine capacity / "
        "a,press,1,20,50,1,100 / a,press,2,70,50,1,100 / b,lathe,1,10,50,2,100 / "
        "b,lathe,2,50,50,2,100",
        200,
    ),
    "a row of units": (
        "week,demand,setup cost,holding cost / ,-,€,€/year / 1,40,100,52 / 2,60,100,52",
        160,
    ),
    "german": ("Woche;Bedarf;Rüstkosten;Lagerkosten / 1;40;100;1 / 2;60;100;1 / 3;30;100;1", 220),
    "formats": (
        workbook(
            plan=[
                [
                    "item",
                    "setup cost",
                    "unit time",
                    "setup time",
                    "shared capacity",
                    "W1",
                    "W2",
                    "W3",
                ],
                [
                    "a",
                    (100, '"$"#,##0'),
                    (1, '0 "min"'),
                    time(0, 30),
                    timedelta(hours=2),
                    40,
                    60,
                    30,
                ],
            ]
        ),
        200,
    ),
    "a sheet of parameters": (
        workbook(
            plan=[["item", "W1", "W2", "W3"], ["a", 40, 60, 30]],
            settings=[["Setup cost", 100], ["Holding cost", 1]],
        ),
        220,
    ),
}
# With `COSTS`.
LAYOUTS = {
    "subtotals": (
        "item,W1,W2,W3 / a,40,60,30 / b,20,10,50 / Subtotal,60,70,80 / c,5,5,5 / "
        "Total demand,65,75,85",
        545,
    ),
    "totals in any language": (
        "item,W1,W2,W3 / a,40,60,30 / b,20,10,50 / Jumlah,60,70,80 / c,5,5,5 / Semua,65,75,85",
        545,
    ),
    "a total on top": ("item,W1,W2,W3 / Hardware,60,70,80 / a,40,60,30 / b,20,10,50", 430),
    "an unnamed total": ("item,W1,W2,W3 / a,40,60,30 / b,20,10,50 / ,60,70,80", 430),
    "a numbered item that happens to be a sum": (
        "item,W1,W2,W3 / A1,40,60,30 / A2,20,10,50 / A3,60,70,80",
        700,
    ),
    "quarters": ("item,Jan,Feb,Mar,Q1,Apr,May,Jun,Q2 / a,40,60,30,130,70,20,50,140", 440),
    "a year's column": ("item,Jan,Feb,Mar,2027 / a,40,60,30,130", 220),
    "quarters down": (
        "month,demand / Jan,40 / Feb,60 / Mar,30 / Q1,130 / Apr,70 / May,20 / Jun,50 / Q2,140",
        440,
    ),
    "a total item in a long table": (
        "item,week,demand / a,1,40 / a,2,60 / a,3,30 / b,1,20 / b,2,10 / b,3,50 / Jumlah,1,60 / "
        "Jumlah,2,70 / Jumlah,3,80",
        430,
    ),
    "a capacity row": (
        "item,W1,W2,W3,W4 / a,40,60,30,70 / b,20,10,50,40 / Capacity hours,120,120,120,120",
        580,
    ),
    "an MRP record": (
        ",1,2,3,4 / Gross requirements,40,60,30,70 / Scheduled receipts,0,50,0,0 / "
        "Planned order releases,1,2,3,4",
        270,
    ),
    "rows by item and measure": (
        "item,key figure,W1,W2,W3,W4 / a,Forecast,40,60,30,70 / ,Receipts,0,50,0,0",
        270,
    ),
    "an item's receipts": (
        "item,W1,W2,W3,W4 / a,40,60,30,70 / b,0,0,0,0 / a receipts,0,50,0,0",
        270,
    ),
    "items across": ("Month,hinge,latch / Jan,40,20 / Feb,60,10 / Mar,30,50", 430),
    "codes across": (",A100,A101 / Jan,40,20 / Feb,60,10 / Mar,30,50", 430),
    "items across with totals": (
        "Week,hinge,latch,Total / 1,40,20,60 / 2,60,10,70 / 3,30,50,80 / Total,130,80,210",
        430,
    ),
    "due dates": (
        "Item,Quantity,Due date / a,70,2027-03-22 / a,40,2027-03-01 / a,60,2027-03-08",
        260,
    ),
    "dates as day numbers": ("Item,Quantity,Due date / a,70,46468 / a,40,46447 / a,60,46454", 260),
    "spaces after commas": (", A100, A101 / Jan, 40, 20 / Feb, 60, 10 / Mar, 30, 50", 430),
    "items across with remarks": (
        "Month,hinge,latch,Remark / Jan,40,20,fair / Feb,60,10, / Mar,30,50,",
        430,
    ),
    "sparse orders": ("item,week,quantity / a,1,40 / a,1,15 / a,4,70 / b,2,10 / b,3,50", 350),
    "a column of years": ("year,month,qty / 2026,11,40 / 2026,12,60 / 2027,1,30", 220),
    "codes and families": ("MODEL_CD,ITEM_CD,week,QTY / x,a,1,5 / x,b,1,5 / x,b,2,5", 205),
    "past due": ("item,Past due,W1,W2,W3 / a,25,40,60,30", 220),
    "a dash": ("item,W1,W2,W3 / a,40, -   ,30", 160),
    "negative stock": ("item,on hand,W1,W2,W3 / a,(15),0,60,30", 220),
    "no demand": ("item,W1,W2,W3 / a,40,60,30 / b,,,", 220),
    "words": (
        "Material name,Order ID,week_no,demand_units,Ending inventory / a,A7,1,40,0 / "
        "a,A8,2,60,0 / a,A9,3,30,0",
        220,
    ),
    "a bottle and its cap": ("item,W1,W2,W3 / Bottle,40,60,30 / Cap,20,10,50", 430),
    "a final assembly": ("item,W1,W2,W3 / Final assembly,40,60,30 / b,20,10,50", 430),
    "a cap alone": ("item,W1,W2,W3 / Cap,40,60,30", 220),
    "a row with its own cost": (
        "item,setup cost,W1,W2,W3 / a,100,40,60,30 / Multiple,100,20,10,50",
        430,
    ),
    "columns that describe an item": (
        "item,Component,Rate,W1,W2,W3 / a,frame,7,40,60,30 / b,wheel,9,20,10,50",
        430,
    ),
    "a year that is none": ("month,demand,Year / Jan,40,1 / Feb,60,1 / Mar,30,2", 220),
    "items that sound like columns": (
        "item,W1,W2,W3 / High capacity battery,40,60,30 / Total Care,20,10,50",
        430,
    ),
}


@pytest.mark.parametrize("kind", [*UNITS, *LAYOUTS])
def test_it_is_read_as_it_is(solve, kind):
    content, cost = (UNITS | LAYOUTS)[kind]
    answer = solve(content, *(COSTS if kind in LAYOUTS else []))
    assert (answer["message"], answer.get("objective")) == ("", pytest.approx(cost))


# The cause, and the cost with each option that the error offers.
UNCLEAR = {
    "a percentage": (
        workbook(
            plan=[
                ["item", "setup cost", "unit cost", "carrying cost", "W1", "W2", "W3"],
                ["a", 100, 50, (0.02, "0%"), 40, 160, 130],
            ]
        ),
        "for a period or for a year",
        [16800, 16608.076923, 16600],
    ),
    "a year of unknown periods": (
        weekly("setup cost,holding cost per year", "100,26", period="period"),
        "length of a period",
        [123.506849, 260, 365],
    ),
    "an unknown unit": (
        weekly("setup cost,holding cost (per pallet)", "100,0.5"),
        "not understood",
        [260, 320, 100],
    ),
    "thousands": ("week,demand (000s),unit cost / 1,2,3", "scale factor", [6000, 6, None]),
    "a shortage cost": (
        weekly("setup cost,holding cost,Shortage cost", "100,1,0.25"),
        "ambiguous",
        [167.5, 50, 320],
    ),
    "two sites": (
        "item,site,demand,setup cost,holding cost / a,North,40,100,1 / a,North,60,100,1 / "
        "a,South,30,100,1 / a,South,70,100,1",
        "splits the rows",
        [330, 320],
    ),
    "two of something": (
        "item,Werk,demand,setup cost,holding cost / a,N,40,100,1 / a,N,60,100,1 / "
        "a,S,30,100,1 / a,S,70,100,1",
        "splits the rows",
        [330, 320],
    ),
    "a twin spelling": (
        "item,week,demand,setup cost / Hinge,1,40,9 / hinge,2,60,9",
        "also spelt 'Hinge'",
        [9, None],
    ),
    "uneven dates": (
        "item,due,qty,setup cost,holding cost / a,2027-03-02,5,9,1 / a,2027-03-05,5,9,1 / "
        "a,2027-03-09,2,9,1",
        "not evenly spaced",
        [26, 11, 9],
    ),
    "days or months first": (
        "item,due,qty,setup cost,holding cost / a,01/02/2027,5,99,1 / a,01/03/2027,5,99,1",
        "days or months",
        [104, 104],
    ),
    "dates under a strange name": (
        "Wanted,demand,setup cost,holding cost / 2027-03-08,60,100,1 / 2027-03-01,40,100,1",
        "look like periods",
        [160, 140],
    ),
    "two dates": (
        "item,Date,Due date,qty,setup cost,holding cost / a,2027-03-01,2027-03-08,5,9,1 / "
        "a,2027-03-01,2027-03-15,5,9,1",
        "could each be the period",
        [9, 14],
    ),
    "a list of regions": (
        "Region,Dmd,setup cost / USA,27,9 / Japan,16,9",
        "rows are periods",
        [9, 18, 9],
    ),
    "a sparse forecast": (
        "item,week,demand,setup cost / a,1,4,9 / a,2,4,9 / b,2,4,9",
        "period 1 is missing",
        [18],
    ),
    "a dash for a limit": (
        "week,demand,setup cost,max stock / 1,4,9,- / 2,4,9,-",
        "0 or no value",
        [18, 9],
    ),
    "a capacity for whom": (
        "item,setup cost,W1,W2 / a,9,4,4 / b,9,4,4 / Capacity,,9,9",
        "together or for each",
        [36, 18, 18],
    ),
    "whose capacity": (
        "item,machine,week,demand,setup cost,capacity / a,x,1,4,9,9 / a,x,2,4,9,9 / "
        "b,x,1,4,9,9 / b,x,2,4,9,9",
        "each resource's",
        [18, 36],
    ),
    "a name with a dollar": ("week,demand,cost $ / 1,4,9", "ambiguous", [9, 36, 0, 0]),
}


@pytest.mark.parametrize("kind", UNCLEAR)
def test_a_guess_is_an_error_with_options_that_work(solve, kind):
    content, cause, costs = UNCLEAR[kind]
    answer = solve(content)
    assert answer["status"] == "error"
    assert cause in answer["message"]
    found = [solve(content, *option).get("objective") for option in offered(answer["message"])]
    assert found == [cost and pytest.approx(cost) for cost in costs]


def test_a_note_names_the_option_to_fill_down(solve):
    content = "week,demand,safety stock,max stock,capacity / 1,40,10,80,110"
    content += " / 2,20,,, / 3,60,,, / 4,70,,, / 5,30,,,"
    answer = solve(content, *COSTS)
    assert (answer["objective"], offered(answer["notes"][0])) == (350, [["--fill-down"]])
    assert solve(content, *COSTS, "--fill-down")["objective"] == 400


def test_no_costs_get_a_note(solve):
    assert "no costs are given" in solve("week,demand / 1,40")["notes"][0]


def test_whole_units(solve):
    content = weekly(
        "setup cost,holding cost,unit time,setup time,shared capacity", "50,4,7,5,60", (2, 9, 9)
    )
    assert solve(content, "--lot-multiple", "1")["objective"] == 174


@pytest.mark.parametrize(
    ("option", "message"),
    [
        (["--ignore", "colur"], "no column, row or table 'colur'; did you mean 'colour'"),
        (["--map", "colour=perod"], "no column 'perod'; did you mean 'period'"),
        (["--map", "colour"], "NAME=MEANING"),
    ],
)
def test_a_wrong_option_is_an_error(solve, option, message):
    assert message in solve("demand,colour / 1,red", *option)["message"]


def test_three_sheets_with_a_shared_capacity(solve):
    content = workbook(
        Demand=[["item", "W1", "W2", "W3"], ["a", 40, 60, 30], ["b", 20, 10, 50]],
        Items=[
            ["item", "setup cost", "holding cost", "on hand"],
            ["a", 100, 1, 40],
            ["b", 80, 2, 0],
        ],
        Capacity=[["week", "shared capacity"], ["W1", 80], ["W2", 80], ["W3", 80]],
    )
    assert solve(content)["objective"] == 380


@pytest.mark.parametrize("name", ["Cap", "Multiple", "Safety"])
def test_an_everyday_word_with_even_numbers_may_be_an_item(solve, name):
    content = f"item,W1,W2,W3 / a,40,60,30 / {name},10,10,10"
    assert f'--map "{name}=item"' in str(solve(content, *COSTS)).replace("\\", "")
    assert solve(content, *COSTS, "--map", f"{name}=item")["objective"] == 220 + 130


def test_a_table_of_nothing_but_a_cost_is_refused(solve):
    assert "no row holds the demand" in str(solve("item,W1,W2 / Setup cost,4,4"))
