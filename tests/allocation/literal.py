"""The model read straight off the tables in plain Python, and solved by trying everything.

It shares no code with the package, so that it can check the reader, both engines and the evaluator.
"""

import functools
import itertools
import math


class Literal:
    def __init__(self, tables, settings):
        self.tables, self.settings = tables, settings
        self.suppliers = {row["Supplier"]: row for row in tables["Suppliers"]}
        self.stock = {(row["Item"], row["Period"]): row for row in tables["Items"]}
        self.lines = {}
        for row in tables["Prices"]:
            self.lines.setdefault((row["Supplier"], row["Item"], row["Period"]), []).append(row)
        self.items = sorted({item for item, _ in self.stock})
        self.periods = sorted({period for _, period in self.stock})
        self.backlog = settings.get("Unmet demand") == "backlog"

    def terms(self, line, units):
        reached = [row for row in self.lines[line] if row["From quantity"] <= units]
        return reached[-1] if reached else None

    def sizes(self, line):
        def allowed(units):
            row = self.terms(line, units)
            arrives = row and line[2] + row.get("Lead time", 0) <= self.periods[-1]
            return arrives and units <= row["Capacity"] and units % row.get("Pack size", 1) == 0

        return [0, *filter(allowed, range(1, 7))]

    def purchase(self, line, units, column="Price"):
        row = self.terms(line, units)
        if row.get("Discount") != "incremental":
            return row[column] * units
        return sum((self.terms(line, unit) or self.lines[line][0])[column] for unit in range(1, units + 1))

    def ordering(self, orders):
        """The cost and the other measures of {line: units}; None beyond a supplier's capacity."""
        totals = {"Cost": 0, "Value": 0, "CO2": 0}
        for line, units in orders.items():
            row = self.terms(line, units)
            per_unit = row.get("Handling cost", 0) + row.get("Late rate", 0) * row.get("Late penalty", 0)
            totals["Cost"] += self.purchase(line, units) + per_unit * units
            totals["Cost"] += row.get("Line cost", 0) + row.get("Delivery cost", 0)
            totals["Value"] += self.suppliers[line[0]]["Score"] * units
            totals["CO2"] += row.get("CO2", 0) * units
        for name, period in {(line[0], line[2]) for line in orders}:
            supplier = self.suppliers[name]
            own = {line[1]: units for line, units in orders.items() if (line[0], line[2]) == (name, period)}
            if sum(own.values()) > supplier.get("Capacity", math.inf):
                return None
            weight = sum(
                units * self.stock[item, period].get("Unit weight", 1) for item, units in own.items()
            )
            loads = weight / supplier.get("Vehicle capacity", 1)
            loads = loads if self.settings.get("Whole vehicles") == "no" else math.ceil(loads)
            totals["Cost"] += supplier.get("Order cost", 0) + supplier.get("Vehicle cost", 0) * loads
        return totals

    def closing(self, item, period, before, delivered, demand):
        """The stock carried on, the cost and the income; None beyond a limit."""
        row, net = self.stock[item, period], before + delivered - demand
        stock, short = max(net, 0), max(-net, 0)
        most_short = row.get("Max shortage", math.inf) if "Shortage cost" in row else 0
        if stock > row.get("Max stock", math.inf) or short > most_short:
            return None
        income = row.get("Selling price", 0) * (demand + max(-before, 0) - short)
        return (
            net if self.backlog else stock,
            row["Holding cost"] * stock + row.get("Shortage cost", 0) * short,
            income,
        )

    def best_policy(self, loss):
        """The least expected `loss(money spent net of income, value)`, a tuple, over all policies."""

        def mean(pairs):
            pairs = list(pairs)
            if any(total is None for _, total in pairs):
                return None
            return tuple(sum(chance * total[at] for chance, total in pairs) for at in range(2))

        def least(totals):
            totals = [total for total in totals if total is not None]
            return min(totals, key=lambda total: [round(part, 8) for part in loss(*total)], default=None)

        def after(period, stock, orders, demand):
            bought, closed = (
                self.ordering(orders),
                self.closing("X", period, stock, sum(orders.values()), demand),
            )
            future = bought and closed and from_here(period + 1, closed[0])
            return future and (
                bought["Cost"] + closed[1] - closed[2] + future[0],
                bought["Value"] + future[1],
            )

        @functools.cache
        def from_here(period, stock):
            if period > self.periods[-1]:
                return 0, 0
            choices = list(self._choices([line for line in self.lines if line[2] == period]))
            demands = [
                (row["Probability"], row["Demand"])
                for row in self.tables["Demand"]
                if row["Period"] == period
            ]
            if self.settings["Order timing"] == "after demand":
                return mean((p, least(after(period, stock, one, d) for one in choices)) for p, d in demands)
            return least(mean((p, after(period, stock, one, d)) for p, d in demands) for one in choices)

        return from_here(1, self.stock["X", 1].get("Opening stock", 0))

    def every_plan(self):
        """The orders and measures of each plan that keeps every limit, for known demand."""
        for orders in self._choices(list(self.lines)):
            totals, stocks = self.ordering(orders), {}
            for row in self.tables["Demand"] if totals else ():
                item, period = row["Item"], row["Period"]
                closed = self.closing(
                    item,
                    period,
                    stocks.get((item, period - 1), 0),
                    self._arriving(orders, item, period),
                    row["Demand"],
                )
                if closed is None:
                    break
                stocks[item, period] = closed[0]
                totals["Cost"] += closed[1]
            else:
                if totals and all(self._holds(rule, orders, stocks) for rule in self.tables.get("Rules", ())):
                    yield orders, totals

    def _choices(self, lines):
        for sizes in itertools.product(*map(self.sizes, lines)):
            yield {line: units for line, units in zip(lines, sizes, strict=True) if units}

    def _arriving(self, orders, item, period):
        scrapped = self.settings.get("Defects") == "scrapped"
        rows = ((self.terms(line, units), units) for line, units in orders.items() if line[1] == item)
        return sum(
            units * (1 - scrapped * row["Defect rate"])
            for row, units in rows
            if row["Period"] + row.get("Lead time", 0) == period
        )

    def _holds(self, rule, orders, stocks):
        def scopes(column, every):
            typed = rule.get(
                column, "each" if column == "Period" and rule["Measure"].startswith("Stock") else None
            )
            return [every] if typed is None else [[one] for one in every] if typed == "each" else [[typed]]

        every = (
            scopes("Supplier", list(self.suppliers)),
            scopes("Item", self.items),
            scopes("Period", self.periods),
        )
        values = (
            self._measure(rule["Measure"], orders, stocks, *scope) for scope in itertools.product(*every)
        )
        return all(
            value is None or rule.get("Min", -math.inf) - 1e-9 <= value <= rule.get("Max", math.inf) + 1e-9
            for value in values
        )

    def _measure(self, measure, orders, stocks, suppliers, items, periods):
        everyone = {line: units for line, units in orders.items() if line[1] in items and line[2] in periods}
        own = {line: units for line, units in everyone.items() if line[0] in suppliers}
        units, co2 = (
            sum(own.values()),
            sum(self.terms(line, units)["CO2"] * units for line, units in own.items()),
        )
        held = {cell: max(stocks[cell], 0) for cell in itertools.product(items, periods)}
        return {
            "Quantity": units,
            "Spend": sum(self.purchase(line, units) for line, units in own.items()),
            "Share": units / sum(everyone.values()) if everyone else None,
            "Share if used": units / sum(everyone.values()) if own else None,
            "Suppliers": len({line[0] for line in own}),
            "Total CO2": co2,
            "Average CO2": co2 / units if own else None,
            "Stock": sum(held.values()),
            "Stock Unit weight": sum(units * self.stock[cell]["Unit weight"] for cell, units in held.items()),
        }[measure]
