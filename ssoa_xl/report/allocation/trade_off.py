"""The Trade-off sheet: the payoff table, where the plan stands on each objective, and the front."""

from collections.abc import Sequence

from ssoa_xl.allocation.payoff import distances
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.analysis.result import Recommendation
from ssoa_xl.report.blocks import Block, Column, Heading, Line, Listing, Page, Plot, Text
from ssoa_xl.report.wording import SCORE, SHARE, count_of, format_for
from ssoa_xl.study.settings import Settings

RECOMMENDED = "Recommended"
_METHODS = {
    "distance": "The plan has the highest score: the weighted mean of how far it gets on each objective.",
    "max-min": "The plan does as well as it can on the objective that it serves worst, and then on the rest.",
    "priority": "The plan is the best on the first objective, then on each next one without giving anything up.",
    "pareto": "Each point of the front is a plan that no other beats on every objective.",
}


def trade_off_page(found: Recommendation, settings: Settings) -> Page | None:
    if len(found.baseline.objectives) == 1:
        return None
    blocks: list[Block] = [
        Text(_METHODS[settings.trade_off], "lead"),
        *_front(found, settings),
        Heading("How far the plan gets on each objective"),
        Text(
            "0% is the Worst value and 100% the Best. Unless you typed them, they come from the payoff table.",
            "note",
        ),
        _levels(found, settings),
        Heading("Payoff table: the best plan for each objective"),
        payoff_listing(found),
    ]
    if ideal := distances(found.choice.scale, found.plan.losses):
        text = "Weighted distance from the ideal, where every objective is at its Best: D1 {:.4f}, D2 {:.4f}, D∞ {:.4f}."
        blocks.append(Text(text.format(*ideal), "note"))
    return Page("Trade-off", "Trade-off between the objectives", blocks)


def payoff_listing(found: Recommendation) -> Listing:
    objectives = found.baseline.objectives
    rows = [(f"Best for {one.name}", plan) for one, plan in zip(objectives, found.choice.payoff, strict=True)]
    return plans_listing(
        found, [*rows, (RECOMMENDED, found.plan)], [objective.name for objective in objectives]
    )


def plans_listing(
    found: Recommendation,
    plans: Sequence[tuple[str, Solution]],
    measures: Sequence[str],
    plots: Sequence[Plot] = (),
) -> Listing:
    """Plans side by side, with the recommended one marked."""
    columns = [Column(name, format_for(plan.measures[name] for _, plan in plans)) for name in measures]
    is_scored = len(found.baseline.objectives) > 1
    lines = [
        Line(
            [title, *(plan.measures[name] for name in measures), *[found.baseline.score(plan)] * is_scored],
            bold=title.endswith((RECOMMENDED, "Chosen")),
            highlight=title.endswith((RECOMMENDED, "Chosen")),
        )
        for title, plan in plans
    ]
    return Listing([Column("Plan"), *columns, *[Column("Score", SCORE)] * is_scored], lines, plots)


def _levels(found: Recommendation, settings: Settings) -> Listing:
    scale, losses = found.choice.scale, found.plan.losses
    levels, satisfactions = scale.levels(losses).tolist(), scale.satisfactions(losses).tolist()
    is_curved = settings.trade_off == "max-min" and any(
        one.thirds != (1 / 3, 2 / 3) for one in found.baseline.objectives
    )
    ends = [
        [one.sign * end[at] for end in (scale.worst, losses, scale.best)]
        for at, one in enumerate(found.baseline.objectives)
    ]
    lines = [
        [
            one.name,
            "more" if one.maximise else "less",
            float(scale.weights[at]),
            *ends[at],
            levels[at],
            *[satisfactions[at]] * is_curved,
        ]
        for at, one in enumerate(found.baseline.objectives)
    ]
    values = format_for([min(abs(own[1]) for own in ends)])
    columns = [Column("Objective"), Column("Better is"), Column("Weight", "0%")]
    columns += [Column(title, values) for title in ("Worst", "This plan", "Best")]
    columns += [Column("Level", SHARE), *[Column("Satisfaction", SHARE)] * is_curved]
    reach = (min(0, *levels), max(1, *(round(level, 6) for level in levels)))
    return Listing(columns, lines, [Plot("bar", "From Worst to Best", 0, [6], value_range=reach)])


def _front(found: Recommendation, settings: Settings) -> list[Block]:
    front = found.choice.front
    if not front:
        return []
    names, chosen = [objective.name for objective in found.baseline.objectives], _position(found)
    mark = "Chosen" if settings.pareto_point else RECOMMENDED
    plans = [(f"Point {at + 1}{f': {mark}' * (at == chosen)}", plan) for at, plan in enumerate(front)]
    plots = [
        Plot(
            "scatter",
            f"{name} against {names[0]}",
            1,
            [at],
            marked=chosen,
            joined=len(names) == 2,
            category_title=names[0],
            value_title=name,
        )
        for at, name in enumerate(names[1:], start=2)
    ]
    note = (
        'To get the plan of another point, add the setting "Pareto point" with its number, and solve again.'
    )
    return [
        Heading(f"The front: {count_of(len(front), 'point')}"),
        Text(note, "note"),
        plans_listing(found, plans, names, plots),
    ]


def _position(found: Recommendation) -> int:
    return next(at for at, point in enumerate(found.choice.front) if point is found.plan)
