"""The least expected cost of a few items, by every order in every state. It shares no code with ours."""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache


@dataclass
class Source:
    name: str
    price: float
    lead: int
    most: int | None
    fixed: float = 0
    least: int = 0
    pack: int = 1


@dataclass
class Case:
    """`demand` is {units: chance} for each period. With no `penalty`, nothing may go short.

    The `unmet_price` of a unit not met in its own period is no part of the study.
    """

    demand: list[dict[int, float]]
    sources: list[Source]
    holding: float = 1
    penalty: float | None = None
    opening: int = 0
    on_order: dict[int, int] = field(default_factory=dict)
    min_stock: int = 0
    max_stock: int | None = None
    backlog: bool = False
    sees: bool = False
    unmet_price: float = 0

    def study(self, times=1, **item):
        """The tables and settings, with every quantity and fixed cost that many `times` as large."""
        prices = [
            {"Supplier": one.name, "Price": one.price, "Lead time": one.lead, "Line cost": one.fixed * times}
            | {"Capacity": one.most and one.most * times, "From quantity": one.least * times}
            | {"Pack size": one.pack * times if one.pack > 1 else None}
            for one in self.sources
        ]
        item |= {"Holding cost": self.holding, "Shortage cost": self.penalty}
        item |= {"Opening stock": self.opening * times, "Min stock": self.min_stock * times}
        tables = {
            "Prices": prices,
            "Items": [item | {"Max stock": self.max_stock and self.max_stock * times}],
            "Demand": [
                {"Period": period + 1, "Demand": units * times, "Probability": chance}
                for period, outcomes in enumerate(self.demand)
                for units, chance in outcomes.items()
            ],
            "On order": [
                {"Period": at + 1, "Quantity": units * times} for at, units in self.on_order.items()
            ],
        }
        settings = {
            "Unmet demand": "backlog" if self.backlog else "lost",
            "Order timing": "after demand" if self.sees else "before demand",
        }
        return {name: rows for name, rows in tables.items() if rows}, settings

    def least_cost(self, allowed=lambda orders: True):
        """Infinite when there is no plan. `allowed` may refuse a period's orders."""
        return Joined([self], lambda orders: 0 if allowed(list(orders.values())) else math.inf).least_cost()

    def start(self):
        return self.opening, (0,) * (max(one.lead for one in self.sources) + 1)

    def choices(self, period):
        enough = sum(map(max, self.demand)) + self.min_stock
        sizes = (
            [0, *(q for q in range(max(one.least, 1), (one.most or enough + 3) + 1) if q % one.pack == 0)]
            if period + one.lead < len(self.demand)
            else [0]
            for one in self.sources
        )
        return itertools.product(*sizes)

    def step(self, period, state, orders, units):
        """What a period costs, the stock less shortage that it ends with, and the next state."""
        stock, due, paid = state[0], list(state[1]), 0
        for one, quantity in zip(self.sources, orders, strict=True):
            due[one.lead] += quantity
            paid += one.price * quantity + one.fixed * (quantity > 0)
        net = stock + due[0] + self.on_order.get(period, 0) - units
        if net < self.min_stock and (self.min_stock or self.penalty is None):
            return math.inf, net, None
        if self.max_stock is not None and net > self.max_stock:
            return math.inf, net, None
        paid += self.holding * net if net >= 0 else self.penalty * -net
        paid += self.unmet_price * min(max(-net, 0), units)
        return paid, net, (net if self.backlog else max(net, 0), (*due[1:], 0))


def invented(seed, periods=(3, 5)):
    rng = random.Random(seed)
    count, sources = rng.randint(*periods), rng.choice((1, 2, 2))
    return Case(
        demand=[
            dict(zip(rng.sample(range(4), 2), rng.choice([(0.5, 0.5), (0.2, 0.8)]), strict=True))
            for _ in range(count)
        ],
        sources=[
            Source(
                name,
                price=rng.randint(1, 6),
                lead=rng.randint(0, 3 if sources == 1 else 2),
                most=rng.choice((2, 3, 4, None) if sources == 1 else (2, 3, 4)),
                fixed=rng.choice((0, 0, 3, 8)),
                least=rng.choice((0, 0, 2)),
                pack=rng.choice((1, 1, 1, 2)),
            )
            for name in "AB"[:sources]
        ],
        holding=rng.choice((0, 0.5, 1)),
        penalty=rng.choice((None, 4, 9, 20, 20)),
        opening=rng.choice((0, 3, 6, 8)),
        on_order={rng.randrange(count): rng.randint(1, 3)} if rng.random() < 0.4 else {},
        min_stock=rng.choice((0, 0, 0, 0, 1)),
        max_stock=rng.choice((None, None, 6, 9, 1000)),
        backlog=rng.random() < 0.5,
        sees=rng.random() < 0.4,
    )


def poisson(mean, most):
    """The tail is gathered at `most`."""
    chances = {units: math.exp(-mean) * mean**units / math.factorial(units) for units in range(most)}
    return chances | {most: 1 - sum(chances.values())}


@dataclass
class Joined:
    """Items X, Y and so on, with the first one's `backlog` and `sees`. A period's orders are
    {(item, supplier): units}. What they are `charged`, and what the `stocks` are, may be infinite.

    What is `counted` starts at `nothing`, and is charged `at_the_end`.
    """

    cases: list[Case]
    charged: Callable = lambda orders: 0
    stocks: Callable = lambda nets: 0
    nothing: object = 0
    counted: Callable = lambda so_far, orders: so_far
    at_the_end: Callable = lambda total: 0

    def study(self, times=1):
        each = [case.study(times) for case in self.cases]
        tables = {}
        for item, (own, _) in zip("XYZVW", each, strict=False):
            for name, rows in own.items():
                tables.setdefault(name, []).extend(row | {"Item": item} for row in rows)
        return tables, each[0][1]

    def least_cost(self):
        cases, periods = self.cases, len(self.cases[0].demand)

        @cache
        def choices(period):
            lines = [
                (item, one.name) for item, case in zip("XYZVW", cases, strict=False) for one in case.sources
            ]
            every = itertools.product(*(list(case.choices(period)) for case in cases))
            named = ((each, dict(zip(lines, sum(each, ()), strict=True))) for each in every)
            return [(each, orders, fee) for each, orders in named if (fee := self.charged(orders)) < math.inf]

        @cache
        def step(item, *facts):
            return cases[item].step(*facts)

        def outcome(period, states, each, total, demands):
            steps = [step(at, period, *own) for at, own in enumerate(zip(states, each, demands, strict=True))]
            paid = sum(one[0] for one in steps) + self.stocks([one[1] for one in steps])
            return (
                paid
                if paid == math.inf
                else paid + from_then_on(period + 1, tuple(one[2] for one in steps), total)
            )

        @cache
        def from_then_on(period, states, so_far):
            if period == periods:
                return self.at_the_end(so_far)
            ways = [
                tuple(zip(*way, strict=True))
                for way in itertools.product(*(one.demand[period].items() for one in cases))
            ]
            costs = [
                [math.prod(p) * (fee + outcome(period, states, each, total, d)) for d, p in ways]
                for each, orders, fee in choices(period)
                for total in [self.counted(so_far, orders)]
            ]
            return sum(map(min, zip(*costs, strict=True))) if cases[0].sees else min(map(sum, costs))

        return from_then_on(0, tuple(case.start() for case in cases), self.nothing)
