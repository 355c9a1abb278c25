"""The Rule check sheet: each rule's value, its limit, and whether it binds."""

from ssoa_xl.allocation.evaluator.evaluation import RuleCheck
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.report.allocation.facts import is_uncertain, rule_checks
from ssoa_xl.report.blocks import Column, Line, Listing, Page, Text
from ssoa_xl.report.wording import count_of, format_for, listed
from ssoa_xl.study.names import key
from ssoa_xl.study.study import Study
from ssoa_xl.study.tables import Row


def rule_check_page(study: Study, plan: Solution) -> Page | None:
    checks = rule_checks(plan)
    if not checks:
        return None
    binding = list(dict.fromkeys(check.rule.name for check in checks if check.binds))
    verdict = f"{listed(binding)} {'binds' if len(binding) == 1 else 'bind'}." if binding else "None binds."
    note = "A limit binds when the plan has no room left under it. Explain shows what each rule costs."
    if is_uncertain(plan.problem):
        note += " The value is that of the scenario nearest to the limit."
    titles = ("Rule", "Applies to", "Measure", "Value", "Must be", "Limit", "Status", "Cell")
    lines = [_line(check, study.tables["Rules"].rows[check.rule.source]) for check in checks]
    lead = Text(
        f"The plan keeps {'its' if len(checks) == 1 else 'all'} {count_of(len(checks), 'limit')}. {verdict}",
        "lead",
    )
    listing = Listing([Column(title) for title in titles], lines, filterable=True)
    return Page("Rule check", "Check of the rules", [lead, Text(note, "note"), listing])


def _line(check: RuleCheck, row: Row) -> Line:
    rule, measure = check.rule, key(row["Measure"])
    is_share = rule.kind.startswith("share") or (rule.kind == "average" and measure.endswith("rate"))
    status = "binds" if check.binds else "nothing ordered" if check.value is None else "has room"
    side = "Max" if rule.is_max else "Min"
    must_be = "at most" if rule.is_max else "at least"
    cells = [rule.name, rule.scope, row["Measure"], check.value, must_be, rule.limit, status, row.ref(side)]
    return Line(
        cells,
        highlight=check.binds,
        number_format="0.00%" if is_share else format_for([check.value, rule.limit]),
    )
