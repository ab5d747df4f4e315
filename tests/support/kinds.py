"""Small models of each kind that people write. Each function fills a `Sketch`."""

from styles import INF, add

DEMAND = [14, 31, 9, 26, 40, 17]
PERIODS = range(len(DEMAND))
NO_DEMAND = [0] * len(DEMAND)
NOTHING = [{}] * len(DEMAND)


def binary(sketch, cost=0):
    return sketch.column(cost, 0, 1, True)


def lots(sketch, cost=110, gates=None, most=400):
    made = [sketch.column() for _ in PERIODS]
    for x, gate in zip(made, gates or [binary(sketch, cost) for _ in PERIODS], strict=True):
        sketch.row(add(x, (-most, gate)), upper=0)
    return made


def balances(sketch, *flows, demand=DEMAND, holding=1, stocks=None, opening=0):
    stocks = stocks or [sketch.column(holding) for _ in PERIODS]
    for t, before in enumerate([{None: opening}, *stocks[:-1]]):
        left = add(before, *(flow[t] for flow in flows), (-1, stocks[t]))
        sketch.row(left, demand[t], demand[t])
    return stocks


def used(made, quantity=1, lead=0):
    return [add((-quantity, x)) for x in [*made[lead:], *NOTHING[:lead]]]


def component(sketch, *parents, cost=200, holding=1, demand=NO_DEMAND, opening=0):
    made = lots(sketch, cost, most=2000)
    balances(sketch, made, *parents, demand=demand, holding=holding, opening=opening)
    return made


def end_item(sketch, cost=30, holding=2, demand=DEMAND):
    return component(sketch, cost=cost, holding=holding, demand=demand)


def late(sketch, most=INF):
    owed = [*(sketch.column(3, 0, most) for _ in PERIODS[1:]), {}]
    return [add(now, (-1, before)) for now, before in zip(owed, [{}, *owed], strict=False)]


def backlog_fixed_to_zero(sketch):
    balances(sketch, lots(sketch), late(sketch, 0))


def balance_written_twice(sketch):
    balances(sketch, lots(sketch))
    sketch.rows += sketch.rows[-len(DEMAND) :]


def balance_as_two_inequalities(sketch):
    balances(sketch, lots(sketch))
    equations = [sketch.rows.pop() for _ in PERIODS]
    sketch.rows += [(t, *sides) for t, d, _ in equations for sides in ((d, INF), (-INF, d))]


def lost_sales_bounded_by_an_equation(sketch):
    lost = [sketch.column(9) for _ in PERIODS]
    for short, demand in zip(lost, DEMAND, strict=True):
        sketch.row(add(short, sketch.column()), demand, demand)
    balances(sketch, lots(sketch), lost)


def second_source_without_setup(sketch):
    balances(sketch, lots(sketch), [sketch.column(9) for _ in PERIODS])


def defined(sketch, *machines):
    totals = [sketch.column() for _ in PERIODS]
    for t, total in enumerate(totals):
        sketch.row(add((-1, total), *(made[t] for made in machines)), 0, 0)
    return totals


def production_through_an_equation(sketch):
    balances(sketch, defined(sketch, lots(sketch)))


def total_of_two_machines(sketch):
    balances(sketch, defined(sketch, lots(sketch), lots(sketch, 111)))


def gate_through_a_continuous_column(sketch):
    shares = [sketch.column() for _ in PERIODS]
    for share in shares:
        sketch.row(add(share, (-1, binary(sketch, 110))), upper=0)
    balances(sketch, lots(sketch, gates=shares))


def gate_that_means_off(sketch):
    made = lots(sketch, gates=[add({None: 1.0}, (-1, binary(sketch, -110))) for _ in PERIODS])
    balances(sketch, made)
    sketch.column(660, 1, 1)


def carry_over(sketch):
    fresh = [binary(sketch, 110) for _ in PERIODS]
    kept = [binary(sketch) for _ in PERIODS]
    for now, before in zip(kept, [{}, *fresh], strict=False):
        sketch.row(add(now, (-1, before)), upper=0)
    balances(sketch, lots(sketch, gates=list(map(add, fresh, kept))))


def total_cost_as_a_column(sketch):
    balances(sketch, lots(sketch))
    paid = {j: column[0] for j, column in enumerate(sketch.columns) if column[0]}
    sketch.pay(paid, -1)
    sketch.row(add(paid, (-1, sketch.column(1, -INF))), 0, 0)


def two_machines(sketch):
    balances(sketch, lots(sketch), lots(sketch, 111))


def twenty_machines(sketch):
    balances(sketch, *(lots(sketch, 110 + k) for k in range(20)))


def backlog(sketch):
    balances(sketch, lots(sketch), late(sketch))


def backlog_and_two_machines(sketch):
    balances(sketch, lots(sketch), lots(sketch, 111), late(sketch))


def net_stock(sketch, tie):
    stocks = [sketch.column(0, -INF if t < len(DEMAND) - 1 else 0) for t in PERIODS]
    for stock in stocks:
        tie(stock, sketch.column(1), sketch.column(3))
    balances(sketch, lots(sketch), stocks=stocks)


def net_stock_by_an_equation(sketch):
    net_stock(sketch, lambda net, held, owed: sketch.row(add(net, (-1, held), owed), 0, 0))


def net_stock_by_inequalities(sketch):
    def tie(net, held, owed):
        sketch.row(add(held, (-1, net)), lower=0)
        sketch.row(add(owed, net), lower=0)

    net_stock(sketch, tie)


def trucks(sketch):
    balances(
        sketch, lots(sketch, gates=[sketch.column(110, 0, INF, True) for _ in PERIODS], most=60)
    )


def shared_trucks(sketch):
    made = [[sketch.column() for _ in PERIODS] for _ in range(2)]
    for first, second in zip(*made, strict=True):
        sketch.row(add(first, (2, second), (-150, sketch.column(300, 0, INF, True))), upper=0)
    balances(sketch, made[0])
    balances(sketch, made[1], demand=DEMAND[::-1], holding=2)


def batches(sketch):
    made = lots(sketch, 0)
    for x in made:
        sketch.row(add(x, (-25, sketch.column(0, 0, INF, True))), 0, 0)
    balances(sketch, made)


def minimum_lots(sketch):
    gates = [binary(sketch) for _ in PERIODS]
    made = lots(sketch, gates=gates)
    for x, gate in zip(made, gates, strict=True):
        sketch.row(add(x, (-70, gate)), lower=0)
    balances(sketch, made)


def one_component(sketch):
    component(sketch, used(end_item(sketch)))


def assembly(sketch):
    middle = component(sketch, used(end_item(sketch, 20, 4)), cost=30, holding=3)
    for _ in range(2):
        component(sketch, used(middle))


def shared_component(sketch):
    first, second = end_item(sketch, holding=3), end_item(sketch, 60, 2, DEMAND[::-1])
    component(sketch, used(first, 2), used(second), cost=400)


def component_with_outside_demand(sketch):
    component(sketch, used(end_item(sketch)), demand=[5, 0, 12, 7, 0, 9])


def lead_time(sketch):
    made = [{}, *lots(sketch, 30)[1:]]
    balances(sketch, made, holding=2, opening=DEMAND[0])
    component(sketch, used(made, lead=1))


def parent_with_backlog(sketch):
    made = lots(sketch, 30)
    balances(sketch, made, late(sketch), holding=2)
    component(sketch, used(made))


def parent_without_setups(sketch):
    shipped = [sketch.column() for _ in PERIODS]
    balances(sketch, shipped, holding=2)
    component(sketch, used(shipped))


def parent_on_two_machines(sketch):
    machines = lots(sketch, 30), lots(sketch, 35)
    balances(sketch, *machines, holding=2)
    component(sketch, used(defined(sketch, *machines)))


def scenario_tree(sketch):
    stocks = [sketch.column(0.5 ** (node + 1).bit_length()) for node in range(15)]
    for node, stock in enumerate(stocks):
        x, demand = sketch.column(), DEMAND[node % len(DEMAND)]
        sketch.row(add(x, (-400, binary(sketch, 110 * 0.5 ** (node + 1).bit_length()))), upper=0)
        before = stocks[(node - 1) // 2] if node else {}
        sketch.row(add(before, x, (-1, stock)), demand, demand)
