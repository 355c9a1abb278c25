"""A result as the sheets of a report."""

from collections.abc import Iterator

from ssoa_xl.analysis.result import Result
from ssoa_xl.report.allocation.explanation import explanation_page
from ssoa_xl.report.allocation.orders import orders_page
from ssoa_xl.report.allocation.overview import allocation_page
from ssoa_xl.report.allocation.policy import policy_page
from ssoa_xl.report.allocation.risk import risk_page
from ssoa_xl.report.allocation.rule_check import rule_check_page
from ssoa_xl.report.allocation.trade_off import trade_off_page
from ssoa_xl.report.allocation.uncertainty import uncertainty_page
from ssoa_xl.report.allocation.what_if import what_if_page
from ssoa_xl.report.assessment import ranking_page, stability_page, weights_page
from ssoa_xl.report.blocks import Page
from ssoa_xl.report.details import details_page
from ssoa_xl.report.layout import lay_out
from ssoa_xl.report.sheets import Report
from ssoa_xl.report.summary import headline, summary_page


def build_report(result: Result) -> Report:
    mark = result.study.fingerprint
    pages = [
        *_answers(result),
        summary_page(result),
        *_plan(result),
        *_assessment(result),
        details_page(result, mark),
    ]
    return Report([lay_out(page) for page in pages if page], mark, headline(result))


def _answers(result: Result) -> Iterator[Page | None]:
    """What was asked for beyond a solve comes first, so that it is the sheet in view."""
    found = result.recommendation
    if result.baseline and result.cases:
        yield what_if_page(result.baseline, result.cases)
    if found and result.explanation:
        yield explanation_page(found, result.explanation)
        yield risk_page(result.explanation)
    if result.stability:
        yield stability_page(result.stability)


def _plan(result: Result) -> Iterator[Page | None]:
    if found := result.recommendation:
        yield orders_page(found.plan)
        yield allocation_page(found)
        yield policy_page(found.plan)
        yield trade_off_page(found, result.study.settings)
        yield rule_check_page(result.study, found.plan)
        yield uncertainty_page(found, result.study.settings)


def _assessment(result: Result) -> Iterator[Page | None]:
    if result.assessment:
        yield ranking_page(result.assessment)
        yield weights_page(result.assessment)
