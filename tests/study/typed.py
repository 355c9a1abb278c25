"""Tables as a user types them, read as any host would hand them over."""

from ssoa_xl.study.cells import Grid
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.reader import read_tables


def grid(name, rows, **more):
    """Rows are lists of cells, or one text with | between cells."""
    if isinstance(rows, str):
        rows = [[cell.strip() or None for cell in line.split("|")] for line in rows.strip("\n").splitlines()]
    return Grid(name, more.pop("sheet", name), rows, **more)


class Read:
    def __init__(self, *grids, overrides=None, **tables):
        grids = [*grids, *(grid(name.replace("_", " "), rows) for name, rows in tables.items())]
        findings = Findings()
        self.tables = read_tables(grids, findings, overrides or {})
        self.errors = [str(error) for error in findings.errors]
        self.warnings = [str(warning) for warning in findings.warnings]

    def values(self, table, *columns):
        """The values of a study that has no errors. Periods come as their labels."""
        assert self.errors == []
        rows = [[row.get(column) for column in columns] for row in self.tables[table].rows]
        rows = [tuple(getattr(value, "label", value) for value in row) for row in rows]
        return rows if len(columns) > 1 else [row[0] for row in rows]

    @property
    def error(self):
        (error,) = self.errors
        return error

    @property
    def warning(self):
        (warning,) = self.warnings
        return warning


def any_texts(rng, pieces, count):
    """Texts of a few of those pieces, now and then with any character at all among them."""
    for _ in range(count):
        yield "".join(
            rng.choice(pieces) if rng.random() < 0.95 else chr(rng.randrange(0x11000))
            for _ in range(rng.randint(1, 9))
        )
