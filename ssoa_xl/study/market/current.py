"""The Current plan table, as a quantity on each line of the offers."""

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.market.axes import rows_with, specificity
from ssoa_xl.study.market.offers import Offers
from ssoa_xl.study.tables import Tables


def read_current_plan(tables: Tables, offers: Offers, findings: Findings) -> Floats | None:
    axes = offers.axes
    rows = [row for row in rows_with(tables, "Current plan", "Quantity") if "Supplier" in row]
    if not rows:
        return None
    quantities = np.zeros((*axes.shape, len(axes.suppliers)))
    on_offer = np.zeros(quantities.shape, dtype=bool)
    on_offer[offers.lines] = True
    placed = [(place, row) for row in rows if (place := axes.place(row, findings))]
    for (supplier, item, period), row in sorted(placed, key=lambda entry: specificity(*entry[0][1:])):
        quantities[item, period, supplier] = row["Quantity"]
        if row["Quantity"] and not on_offer[item, period, supplier].any():
            findings.error(
                row.ref("Supplier"),
                "Prices has no offer for this order, so it cannot be costed. Add its price there.",
            )
    return np.asarray(quantities[offers.lines])
