"""Calibrating a model to a class, so that its conclusions are true of those learners. See docs/fitting.md.

First the class's counts correct the expert's overall shares, which works for a model of any size. The numbers
are worked out from those, and last of all refined by EM where that is quick.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from noisygate import timings
from noisygate.elicitation.changes import with_model_settings, with_nodes
from noisygate.elicitation.match_share import START_LEAK, find_root, free_numbers, guess_for, shifted
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.sheet import by_id
from noisygate.elicitation.skill_correlation import TYPICAL, is_unsaid
from noisygate.elicitation.working_out import MOST_TOGETHER, wanted_share, worked_out
from noisygate.fitting.em import Objective
from noisygate.fitting.fit import (
    PASSES_PER_ROUND,
    Fit,
    as_fit,
    fitted_setting,
    learners_present,
    maximise,
    weight_of,
)
from noisygate.fitting.seen_classes import class_digests, has_seen, remembering
from noisygate.inference import ClassLikelihood, Floats, Progress, log_likelihood, shares, table_by_step
from noisygate.model import Graded, Model, Node, Origin, Parameter, Question, Setting, Share, Skill, defaults
from noisygate.model.judgements import (
    guess_of,
    is_by_hand,
    is_given,
    options_of,
    setting_or_zero,
    share_key,
    share_of,
)
from noisygate.model.structure import marks_before

if TYPE_CHECKING:
    import pandas as pd

NUMBER_WEIGHT = 20.0
"""How many learners a number counts as in the last step."""
FEWEST_LEARNERS = 5
"""From here on, calibrating helps; docs/trust.md has the measurement."""
_USUAL_CLASS = 30
_MOST_BUDGETS = 8
_MOST_FITTED = 5_000
"""Of a larger class, the last step takes so many at random."""
_FEWEST_ROUNDS = 2
_TOLERANCE = 0.01
SHARE_WEIGHT = 6.0
"""How many learners the expert's share for a question counts as."""
LEVEL_WEIGHT = 1.0
"""And their view of how well the class does as a whole, which is often too hopeful."""
SKILL_LIMITS = (0.05, 0.95)


def calibrate(model: Model, table: pd.DataFrame, *, progress: Progress | None = None) -> Fit:
    """The model with its numbers brought into line with a class. Score that class with it.

    The class sets the level of the expert's shares and corrects each one. A drawing with no numbers will do.
    Evidence from several classes adds up, and a class that the model has seen does not count again.

    Parameters
    ----------
    model, table
        As for `score`. A question keeps its options, and a number of exactly 0 or 1 stays as it is.
    progress
        Called with the work done and its total, out of 100.

    Returns
    -------
    Fit
        Its log-likelihood is NaN if some answers are too entangled for an exact result.

    Raises
    ------
    AnswersError
        If the table does not fit the model.

    Examples
    --------
    >>> import pandas as pd
    >>> from noisygate import elicit, shares
    >>> coin = {"id": "q", "gate": "and", "leak": 0.1, "leak_is_default": True}
    >>> model = Model.from_dict({"format": "noisygate", "version": 1, "skills": [], "questions": [coin]})
    >>> found = calibrate(elicit(model, {"q": 0.7}), pd.DataFrame({"q": [1] * 12 + [0] * 18}))
    >>> round(shares(found.model)["q"], 2)
    0.4
    """
    own = upgraded(model)
    counts, digests = count_answers(own, table), class_digests(table)
    is_seen = has_seen(own, digests)
    # A question that was added since, or left as it was, has not had this class yet.
    news = {
        name: count for name, count in counts.items() if not (is_seen and _has_evidence(own.question(name)))
    }
    if not any(count.asked for count in counts.values()):
        return as_fit(model, table, _logs(model, table), converged=True)
    found = _refined(_from_shares(own, news), own, table, is_seen, progress)
    return replace(found, model=remembering(found.model, digests))


def _logs(model: Model, table: pd.DataFrame) -> Floats:
    return np.asarray(log_likelihood(model, table), dtype=float)


def _has_evidence(question: Question) -> bool:
    evidence = question.setting(Share.key).evidence
    return bool(evidence and evidence.tosses)


def lets_skills_go_together(model: Model) -> bool:
    return is_unsaid(model) and 2 <= len(model.reported_skills) <= MOST_TOGETHER


def _from_shares(model: Model, counts: dict[str, Count]) -> Model:
    """What the calibrated shares and the expert's own numbers give, without any earlier fit."""
    new_shares = _calibrated_shares(model, counts)
    unfitted = {
        each: _before_fitting(model.node(each.node), each, setting)
        for each, setting in model.settings()
        if setting.evidence
    }
    drawn = with_model_settings(model, unfitted)
    nodes = (drawn.node(name) for name in new_shares)
    drawn = with_nodes(drawn, *(node.with_setting(share_key(node), new_shares[node.id]) for node in nodes))
    before = drawn
    if lets_skills_go_together(model):
        drawn = drawn.model_copy(update={"together": TYPICAL, "together_origin": Origin(kind="fitted")})
    return worked_out(drawn, before, afresh={*new_shares, *(each.node for each in unfitted)})


def _before_fitting(node: Node, parameter: Parameter, setting: Setting) -> Setting:
    if setting.evidence and setting.evidence.said is not None:
        return replace(setting, value=setting.evidence.said, origin=None)
    return defaults.restored(node, parameter, setting)


def _refined(start: Model, own: Model, table: pd.DataFrame, is_seen: bool, progress: Progress | None) -> Fit:
    """The last step: EM from `start`, where each number also has the evidence that it had in `own`."""
    start, weights = _with_evidence(start, own, is_seen)
    sample = learners_present(table, _MOST_FITTED)
    likelihood = ClassLikelihood(start, sample)
    budget = timings.CALIBRATION_BUDGET * float(np.clip(len(sample) / _USUAL_CLASS, 1, _MOST_BUDGETS))
    if likelihood.seconds(most=budget / PASSES_PER_ROUND / _FEWEST_ROUNDS) == np.inf:
        return as_fit(start, table, _logs(start, table), converged=True, shares_only=True)
    objective = Objective(likelihood, weights)
    best, converged = maximise(objective, tolerance=_TOLERANCE, progress=progress, budget=budget)
    settings = {}
    found = zip(start.settings(), weights, best.values, best.successes, best.trials, strict=True)
    for (each, setting), weight, value, successes, trials in found:
        if weight < np.inf and trials > 0:
            if (was := setting.evidence) and not _is_share(start, each):
                successes, trials = successes + was.heads, trials + was.tosses
            settings[each] = fitted_setting(setting, value, successes, trials)
    fitted = _with_implied_shares(with_model_settings(start, settings))
    logs = best.log_likelihoods if len(sample) == len(table) else _logs(fitted, table)
    return as_fit(fitted, table, logs, converged)


def _with_evidence(start: Model, own: Model, is_seen: bool) -> tuple[Model, Floats]:
    """The numbers that earlier classes have moved, and how many learners each number counts as."""
    earlier = {each: setting for each, setting in own.settings() if setting.evidence}
    moved, weights = dict[Parameter, Setting](), []
    for each, setting in start.settings():
        weight, old = _weight(start, each, setting), earlier.get(each)
        if old and is_seen:
            moved[each], weight = old, np.inf
        elif old and (was := old.evidence) and weight < np.inf and not _is_share(start, each):
            value = (weight * setting.value + was.heads) / (weight + was.tosses)
            moved[each] = fitted_setting(setting, value, was.heads, was.tosses)
            # What a question is like carries over in full. How many have a skill is partly this class's own.
            weight += was.tosses if isinstance(start.node(each.node), Question) else 0
        weights.append(weight)
    return with_model_settings(start, moved), np.array(weights)


def _is_share(model: Model, parameter: Parameter) -> bool:
    return parameter.key == share_key(model.node(parameter.node))


def _weight(model: Model, parameter: Parameter, setting: Setting) -> float:
    node = model.node(parameter.node)
    if isinstance(node, Question) and parameter == guess_of(node) and options_of(node):
        return np.inf
    return weight_of(setting if is_by_hand(setting) else Setting(setting.value), NUMBER_WEIGHT)


def _with_implied_shares(model: Model) -> Model:
    """So that the shares on the quick sheet are those of the fitted numbers."""
    implied = by_id(model, shares(model))
    nodes = [
        node.with_setting(Share.key, share.moved_to(implied[node.id], share.origin))
        for node in model.nodes
        if node.id in implied and (share := node.setting(Share.key)).evidence
    ]
    return with_nodes(model, *nodes)


class Count(NamedTuple):
    right: float = 0.0
    asked: float = 0.0


def count_answers(model: Model, table: pd.DataFrame) -> dict[str, Count]:
    """For each question. A learner who failed an earlier mark did not get this one."""
    answers, counts = table_by_step(model, table), {}
    for question in model.questions:
        own = answers.get(question.id, np.full(len(table), np.nan))
        for step in filter(answers.__contains__, marks_before(model, question.id)):
            own = np.where(answers[step] == 0, 0, own)
        counts[question.id] = Count(float(np.nansum(own)), float((~np.isnan(own)).sum()))
    for whole in model.graded:
        if whole.order == "any" and whole.id in table and (asked := int(table[whole.id].count())):
            average = float(table[whole.id].sum()) / asked / len(whole.steps)
            for step, share in _shared_out(model, whole, average):
                counts[step] = Count(counts[step].right + share * asked, counts[step].asked + asked)
    return counts


def _shared_out(model: Model, whole: Graded, average: float) -> Iterator[tuple[str, float]]:
    """A total does not say which marks were earned, so they differ as the expert said."""
    said = [_said(model, model.question(step)) for step in whole.steps]
    start = [average if one is None else one.value for one in said]
    shift, _ = find_root(lambda by: fmean(shifted(one, by) for one in start) - average)
    return zip(whole.steps, (shifted(one, shift) for one in start), strict=True)


def _calibrated_shares(model: Model, counts: Mapping[str, Count]) -> dict[str, Setting]:
    """For the skills and questions whose numbers can follow a share. Earlier classes' counts are added."""
    said = {node.id: found for node in model.nodes if (found := _said(model, node))}
    counts = {one.id: _with_earlier(one, counts.get(one.id, Count())) for one in model.questions}
    answered = {name: count for name, count in counts.items() if count.asked}
    shift = _level_shift(said, answered)
    right, asked = map(sum, zip(*answered.values(), strict=True))
    # Without the expert's word, a question is taken to be like the others.
    usual = (right + LEVEL_WEIGHT * len(answered) / 2) / (asked + LEVEL_WEIGHT * len(answered))
    values: dict[str, float] = {}
    for name, count in counts.items():
        if name in said:
            values[name] = _blend(said[name], shift, SHARE_WEIGHT, count)
        elif count.asked:
            values[name] = (count.right + SHARE_WEIGHT * usual) / (count.asked + SHARE_WEIGHT)
    for name, hints in _hints(model, {name: values[name] for name in answered}).items():
        value = fmean(hint for hint, _ in hints)
        if name in said:  # The questions together count as much as the expert.
            value = _blend(said[name], shift, SHARE_WEIGHT, Count(SHARE_WEIGHT * value, SHARE_WEIGHT))
        values[name] = min(max(value, SKILL_LIMITS[0]), SKILL_LIMITS[1])
        learners = max(answered[question].asked for _, question in hints)
        counts[name] = Count(learners * values[name], learners)
    for skill in model.reported_skills:
        if skill.id in said and skill.id not in values:
            values[skill.id] = shifted(said[skill.id].value, shift)
    return {
        name: _setting(node, value, said.get(name), counts.get(name, Count()))
        for name, value in values.items()
        if _follows_share(model, node := model.node(name), said.get(name))
    }


def _said(model: Model, node: Node) -> Setting | None:
    """The share that the expert gave, before any class. Numbers that were all set by hand give one too."""
    whole = model.graded_with(node.id)
    share = wanted_share(model, node)
    if share and share.evidence:
        if share.evidence.said is not None:
            return replace(share, value=share.evidence.said, origin=None)
        has_average = whole and whole.share is not None
        return wanted_share(model, node.with_setting("share", None)) if has_average else None
    if share or not is_given(model, node) or (isinstance(node, Skill) and node.auxiliary):
        return share
    implied = shares(model)
    return Setting((implied.skills if isinstance(node, Skill) else implied.right)[node.id])


def _follows_share(model: Model, node: Node, said: Setting | None) -> bool:
    """Not if it is a certainty, nor if the numbers that could give it were set by hand."""
    if said and said.value in (0, 1) and isinstance(node, Skill):
        return False
    if isinstance(node, Skill):
        return share_of(node) is not None or any(each.key == "prior" for each in free_numbers(model, node))
    return bool(free_numbers(model, node))


def _with_earlier(question: Question, count: Count) -> Count:
    evidence = question.setting("share").evidence
    return Count(count.right + evidence.heads, count.asked + evidence.tosses) if evidence else count


def _level_shift(said: Mapping[str, Setting], answered: Mapping[str, Count]) -> float:
    """The one shift in log odds that brings the expert's mean share to that of the class."""
    pairs = [(said[name].value, count) for name, count in answered.items() if name in said]
    if not pairs:
        return 0.0
    target = sum(count.right + LEVEL_WEIGHT * share for share, count in pairs)

    def excess(by: float) -> float:
        expected = sum((count.asked + LEVEL_WEIGHT) * shifted(share, by) for share, count in pairs)
        return expected / target - 1 if target else expected

    return find_root(excess, 1e-9)[0]


def _blend(said: Setting, shift: float, usual_weight: float, count: Count) -> float:
    """A share of 0 or 1 is a figure of speech here, and counts like any other."""
    start = shifted(said.value, shift)
    weight = weight_of(replace(said, value=shifted(said.value, 0)), usual_weight)
    return start if weight == np.inf else (count.right + weight * start) / (count.asked + weight)


def _hints(model: Model, values: Mapping[str, float]) -> dict[str, list[tuple[float, str]]]:
    """For each skill, what the share of each of its questions suggests: those who did not merely guess."""
    hints = defaultdict(list)
    for name, share in values.items():
        question, earlier = model.question(name), marks_before(model, name)
        lucky = _guess(question, share)
        reached = values.get(earlier[-1], 1.0) if earlier else 1.0
        known = min(max((share / reached - lucky) / (1 - lucky), 0.0), 1.0) if reached and lucky < 1 else 0.0
        queue: list[tuple[Node, float]] = [(question, known)]
        seen = set()
        for node, able in queue:
            links = [link for link in node.links if link.lambda_ < 1 and link.skill not in seen]
            # Where any of several skills will do, fewer have each one.
            each = 1 - (1 - able) ** (len(links) ** -0.5) if node.gate == "or" and links else able
            for skill in (model.skill(link.skill) for link in links):
                seen.add(skill.id)
                if skill.auxiliary:
                    queue.append((skill, each))
                else:
                    hints[skill.id].append((each, name))
    return hints


def _guess(question: Question, share: float) -> float:
    """By what the expert said, and not by numbers that an earlier class has left."""
    guess = setting_or_zero(question, guess_of(question))
    if is_by_hand(guess):
        return guess.value if guess.evidence is None else guess.evidence.said or 0.0
    return guess_for(question, share).get(guess_of(question), START_LEAK if question.gate == "or" else 0.0)


def _setting(node: Node, value: float, said: Setting | None, count: Count) -> Setting:
    own = share_of(node)
    is_own = own is not None and (own.evidence is None or own.evidence.said is not None)
    origin = Origin(
        kind="fitted",
        heads=round(min(count.right, count.asked), 6),
        tosses=round(count.asked, 6),
        said=said.value if said and is_own else None,
    )
    return (own or Setting(value)).moved_to(value, origin)
