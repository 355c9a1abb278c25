"""The suppliers and items that the assessment tables name."""

from dataclasses import dataclass

from ssoa_xl.study.cells import Ref
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.names import Names
from ssoa_xl.study.tables import Table


@dataclass(frozen=True)
class Register:
    """Names that must be known when the study `lists` them elsewhere, and are otherwise added as met."""

    names: Names
    listed: bool
    findings: Findings

    def find(self, name: str, ref: Ref) -> int | None:
        return self.names.find(name, ref, self.findings) if self.listed else self.names.add(name)

    def columns(self, table: Table) -> dict[int, str]:
        """The header of each supplier's column."""
        if not table.extras:
            self.findings.error(
                Ref(table.sheet),
                "there is no supplier column. Add one for each supplier, headed by its name.",
            )
        found = {self.find(header, table.headers[header]): header for header in table.extras}
        return {supplier: header for supplier, header in found.items() if supplier is not None}
