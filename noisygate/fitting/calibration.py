"""Calibrating a model to a class, so that its conclusions are true of those learners. See docs/fitting.md."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from noisygate import timings
from noisygate.elicitation.changes import with_model_settings, with_nodes
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.sheet import by_id
from noisygate.elicitation.skill_correlation import TYPICAL, is_unsaid
from noisygate.elicitation.working_out import MOST_TOGETHER, worked_out
from noisygate.fitting.class_shares import Count, calibrated_shares, count_answers
from noisygate.fitting.em import Objective
from noisygate.fitting.fit import PASSES_PER_ROUND, Fit, as_fit, fitted_setting, learners_present, maximise
from noisygate.fitting.prior_weights import weight_of
from noisygate.fitting.seen_classes import class_digests, has_seen, remembering
from noisygate.inference import ClassLikelihood, Floats, Progress, log_likelihood, shares
from noisygate.model import Model, Node, Origin, Parameter, Question, Setting, Share, defaults
from noisygate.model.judgements import guess_of, is_by_hand, options_of, share_key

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


def _from_shares(model: Model, counts: dict[str, Count]) -> Model:
    """What the calibrated shares and the expert's own numbers give, without any earlier fit."""
    new_shares = calibrated_shares(model, counts)
    unfitted = {
        each: _before_fitting(model.node(each.node), each, setting)
        for each, setting in model.settings()
        if setting.evidence
    }
    drawn = with_model_settings(model, unfitted)
    nodes = (drawn.node(name) for name in new_shares)
    drawn = with_nodes(drawn, *(node.with_setting(share_key(node), new_shares[node.id]) for node in nodes))
    before = drawn
    if is_unsaid(model) and 2 <= len(model.reported_skills) <= MOST_TOGETHER:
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
    is_possible = likelihood.count(likelihood.values, np.ones(len(sample))).log_likelihoods > -np.inf
    objective = Objective(likelihood, weights, is_possible.astype(float))
    best, converged = maximise(objective, tolerance=_TOLERANCE, progress=progress, budget=budget)
    settings = {}
    found = zip(start.settings(), weights, best.values, best.heads, best.tosses, strict=True)
    for (each, setting), weight, value, heads, tosses in found:
        if weight < np.inf and tosses > 0:
            was = setting.evidence if not _is_share(start, each) else None
            heads, tosses = (heads + was.heads, tosses + was.tosses) if was else (heads, tosses)
            settings[each] = fitted_setting(setting, float(value), float(heads), float(tosses))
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
