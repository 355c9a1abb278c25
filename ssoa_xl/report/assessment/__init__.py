"""The Weights, Ranking and Stability sheets, and the same findings as JSON."""

from ssoa_xl.report.assessment.as_json import assessment_json, stability_json
from ssoa_xl.report.assessment.ranking import ranking_page, ranking_sentence
from ssoa_xl.report.assessment.stability import stability_page
from ssoa_xl.report.assessment.weights import weights_page

__all__ = [
    "assessment_json",
    "ranking_page",
    "ranking_sentence",
    "stability_json",
    "stability_page",
    "weights_page",
]
