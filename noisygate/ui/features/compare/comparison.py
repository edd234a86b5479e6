"""The open model beside other experts' models: how far they agree, and each difference."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from noisygate.analysis.agreement import agreement, contest
from noisygate.analysis.change_effects import ChangeEffect, effects_of
from noisygate.elicitation.experts.matching import Expert
from noisygate.elicitation.experts.opinions import Opinion, voices_in
from noisygate.elicitation.experts.settling import (
    Comparison,
    Difference,
    NumberDifference,
    ShapeDifference,
    can_take,
    furthest_from,
)
from noisygate.elicitation.experts.shapes import shape_in_words
from noisygate.elicitation.skill_correlation import in_words
from noisygate.errors import FormatError
from noisygate.fitting.seen_classes import has_seen
from noisygate.formats.messages import listed
from noisygate.model import Judged, Lambda, Prior, Share, Skill, Together
from noisygate.model.judgements import completion
from noisygate.model.words import amount, parameter_name, quoted, share_in_words
from noisygate.ui.core import opinions
from noisygate.ui.core.jobs import report
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.opinions import Action, OpinionRow, SourceValue
from noisygate.ui.core.rendering import sentence
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.compare.state import Comparing, Ranking, is_pooled, key_of_difference

_KEEP = {"do": "settle", "how": "keep"}
_POOL = {"do": "settle", "how": "pool"}


def compare(workspace: Workspace, state: Comparing) -> Comparison:
    """With what colleagues have done to their stored models since the last look."""
    for source in state.sources:
        if source.saved:
            source.saved.refresh()
            source.model = source.saved.model
    return state.comparison(workspace.model)


@holding("compare_summary")
def show_summary(workspace: Workspace, state: Comparing, comparison: Comparison) -> None:
    classroom = Classroom.of(workspace)
    (me, *others), threshold = comparison.experts, workspace.view.threshold
    models = [expert.model for expert in comparison.experts]
    compute = partial(agreement, models, threshold / 100, report)
    agreed = workspace.jobs.result(
        "Trying the models on simulated learners", compute, workspace.versions.numbers, (*models, threshold)
    )
    table, judged, is_biased = None, None, False
    with suppress(FormatError):
        table = classroom.answers.table
    if table is not None:
        digest = classroom.digests()
        is_biased = any(has_seen(model, digest) for model in models)
        rank = partial(contest, models, table, report)
        judged = workspace.jobs.result(
            "Trying the models on the class", rank, workspace.versions.numbers, (*models, digest)
        )
    panel(
        "compare_summary",
        experts=comparison.experts,
        agreed=agreed,
        threshold=threshold,
        has_class=table is not None,
        judged=judged,
        is_biased=is_biased,
        unmatched=[(one, comparison.only_in(one, me), comparison.only_in(me, one)) for one in others],
        clashes=comparison.clashes,
        sources=state.sources,
        unset=[
            (one.name, left)
            for one in others
            if not one.is_earlier and (left := len(completion(one.model).waiting))
        ],
    )


@holding("opinions", "compare_progress")
def show_differences(workspace: Workspace, state: Comparing, comparison: Comparison) -> OpinionRow | None:
    every, still_open = state.differences(workspace.model).values(), state.still_open(workspace.model)
    differences = list(still_open.values())
    effects = _effects(workspace, state, comparison.experts[0], still_open)
    rows = workspace.cached(
        "differences",
        lambda: [_row(comparison.experts, one, effects[key]) for key, one in still_open.items()],
        comparison,
        list(still_open),
    )
    ticked = state.ticked & still_open.keys()
    ranked = sorted(rows, key=lambda row: -round(effects[row.key].shift, 9))
    page, shown = opinions.on_show(workspace, "compare", ranked, state.shown)
    for_all = _for_all(state, comparison, differences)
    panel("differences", "opinions", rows=page, shown=shown, ticked=ticked, for_all=for_all)
    reopens = sum(1 for one in every if state.is_settled(one) and not is_pooled(one))
    panel("compare_progress", remaining=len(rows), settled=len(every) - len(rows), reopens=reopens)
    return shown


def _effects(
    workspace: Workspace, state: Comparing, me: Expert, still_open: dict[str, Difference]
) -> dict[str, ChangeEffect]:
    keys, differences = list(still_open), still_open.values()

    def compute() -> dict[str, ChangeEffect]:
        found = effects_of(me.model, [furthest_from(me, one) for one in differences], report)
        return dict(zip(keys, found, strict=True))

    ranking, model = state.ranking, workspace.model
    others = [(one.key, one.saved and one.saved.revision) for one in state.sources]
    if not (
        ranking and ranking.others == others and ranking.holds_for(model) and {*keys} <= {*ranking.effects}
    ):
        name, numbers = "Ranking the differences", workspace.versions.numbers
        ranking = Ranking(workspace.jobs.result(name, compute, numbers, (others, keys)), others, [model])
        state.ranking = ranking
    return ranking.effects


def _for_all(state: Comparing, comparison: Comparison, differences: Sequence[Difference]) -> list[Action]:
    chosen = [one for one in differences if key_of_difference(one) in state.ticked] or differences
    givers = (expert for expert in comparison.experts[1:] if any(can_take(one, expert) for one in chosen))
    taking = [Action(f"Take from {expert.name}", _take(expert)) for expert in givers]
    pooling = [Action("Pool", _POOL, is_primary=True)] if any(map(_can_pool, chosen)) else []
    # Once Pool has gone, the button that moves under the pointer is the harmless one.
    return [*taking, Action("Keep mine", _KEEP), *pooling]


def _take(expert: Expert) -> dict[str, str]:
    return {"do": "settle", "how": "take", "expert": expert.name}


def _can_pool(difference: Difference) -> bool:
    return isinstance(difference, NumberDifference) and difference.can_pool


def _row(experts: list[Expert], difference: Difference, effect: ChangeEffect) -> OpinionRow:
    me, key = experts[0], key_of_difference(difference)
    measure = f"{'roughly' if effect.is_rough else '≈'} {100 * effect.shift:.1f} points"

    def action(expert: Expert) -> Action | None:
        if expert is me:
            return Action("Keep", _KEEP)
        return Action("Take", _take(expert)) if can_take(difference, expert) else None

    def name(expert: Expert) -> tuple[str, int]:
        return "You" if expert is me else expert.name, experts.index(expert)

    if isinstance(difference, ShapeDifference):
        node = me.nodes[difference.node]
        lanes = [
            SourceValue(*name(one), sentence(shape_in_words(one, node.id)), action=action(one))
            for one in difference.experts
        ]
        title = f"What {quoted(node.label)} {'builds on' if isinstance(node, Skill) else 'needs'}"
        remark = (
            "This changes what its numbers mean, so it cannot be pooled. A choice brings its numbers along."
        )
        return OpinionRow(key, title, None, lanes, measure, remark=remark)
    parameter = difference.parameter
    lanes = [
        SourceValue(
            *name(one.expert),
            _in_words(one, parameter),
            one.setting.value,
            None if one.is_silent else one.setting.range,
            one.setting.note,
            one.is_silent,
            action(one.expert),
        )
        for one in difference.opinions
    ]
    pool = (
        Action(f"Pool to {amount(difference.pooled.value, parameter)}", _POOL)
        if difference.can_pool
        else None
    )
    return OpinionRow(
        key,
        _title(me, difference),
        parameter,
        lanes,
        measure,
        pool,
        _on_pooling_again(difference),
    )


def _title(me: Expert, difference: NumberDifference) -> str:
    """A share is put as people said it: 60% or 35% have “Unit conversion”."""
    judged = difference.parameter
    if isinstance(judged, Prior) and not me.model.skill(judged.skill).links:
        judged = Share(judged.skill)
    if not isinstance(judged, Share):
        return sentence(parameter_name(me.model, judged))
    said = (one.setting.value for one in difference.opinions if not one.is_silent)
    figures = " or ".join(dict.fromkeys(amount(value, judged) for value in said))
    return share_in_words(me.model, judged, figures)


def _on_pooling_again(difference: NumberDifference) -> str:
    earlier = [voice.name for voice in voices_in(difference.opinions[0].setting)]
    if not (earlier and difference.can_pool):
        return ""
    again = [one.expert.name for one in difference.counted[1:] if one.expert.name in earlier]
    replaced = f", and what {listed(again)} said then gives way to what they say now" if again else ""
    return f"Your number is already a pool of {listed(earlier)}. Each name counts once{replaced}."


def _in_words(opinion: Opinion, parameter: Judged) -> str:
    is_no_link = opinion.is_absent and isinstance(parameter, Lambda)
    if isinstance(parameter, Together):
        return f"{in_words(opinion.setting.value)} ({amount(opinion.setting.value, parameter)})"
    return "no link" if is_no_link else amount(opinion.setting.value, parameter)
