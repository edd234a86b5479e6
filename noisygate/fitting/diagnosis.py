"""What a class's answers say about the key and the drawing. See docs/fitting.md.

The key is checked by counting. Going together and the links are checked by refitting, as likelihood ratios.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import sqrt
from statistics import NormalDist
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

import numpy as np

from noisygate import timings
from noisygate.elicitation.changes import Changes
from noisygate.elicitation.implications import skills_behind
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.skill_correlation import TYPICAL, in_words, strength
from noisygate.elicitation.working_out import MOST_TOGETHER, revise, wanted_share
from noisygate.errors import AnswersError
from noisygate.fitting.calibration import lets_skills_go_together
from noisygate.fitting.em import Iterate, Objective
from noisygate.fitting.fit import learners_present, maximise, objective_for, with_fitted
from noisygate.inference import (
    Bools,
    ClassLikelihood,
    Floats,
    Progress,
    chance_of,
    log_likelihood,
    score,
    table_by_step,
)
from noisygate.model import Lambda, Leak, Model, Origin, Parameter, Prior, Question, Setting, Together
from noisygate.model.edits import AddLink, Batch, Delete, Edit, SetValue, apply
from noisygate.model.network import parameters_of
from noisygate.model.words import amount, counted, full_label, parameter_name, quoted

if TYPE_CHECKING:
    import pandas as pd

FEWEST_LEARNERS = 15
_MOST_LEARNERS = 3_000
# After n trials that all went one way, the other way still has a chance of about 1/(n + 2).
_OVERCONFIDENCE = 10
# The expert's numbers count for little here, or a change of drawing could win merely by getting round them.
_WEIGHT = 2.0
_TOLERANCE = 0.05
_PASSES_PER_REFIT = 20
_MOST_REFITS = 12
# Each of the four checks may raise a false alarm on about this share of true models.
_FALSE_ALARMS = 0.025
_FEWEST_IN_A_HALF = 6
# Of the stronger half: the expert may have hoped for more, and a merely useless question gets more.
_MOST_EXPECTED, _MOST_RIGHT = 0.7, 1 / 3
_STRENGTHS = (0.3, 0.55, TYPICAL)
_LEAST_RISE = 0.15
# A rough score must reach this many standard deviations to be worth a refit.
_LEAST_HINT = 2.0
_CLOSE_HINT = 0.7
_NEW_LAMBDA = 0.6
_FAINT_LAMBDA = 0.75
"""A link above this is too faint to suggest, and faint enough to question."""
_CLEAR_LAMBDA = 0.6
"""A link is unsupported only if it cannot matter even this much, nor as little as the expert says."""
_PLAUSIBLE_LOSS = 1.35


@dataclass(frozen=True)
class Diagnosis:
    """Something that a class's answers say about the drawing, the key or a fitted number."""

    kind: Literal["wrong_key", "going_together", "missing_link", "unsupported_link", "thin_evidence"]
    title: str
    message: str
    place: Parameter
    """Where to look: a Prior stands for its skill, and a Leak for its question."""
    action: str = field(default="", repr=False)
    edit: Edit | None = field(default=None, repr=False)
    """For the app, which offers it under the words in `action`."""

    def __str__(self) -> str:
        return f"{self.title}. {self.message}"


def diagnose(model: Model, table: pd.DataFrame, *, progress: Progress | None = None) -> list[Diagnosis]:
    """What a class's answers clearly say is wrong with the key or the drawing.

    A small class reveals only large faults, and one of under 15 learners none. Where refitting would take too
    long, only the key is checked.

    Parameters
    ----------
    model, table
        As for `score`.
    progress
        Called with the checks done and their total.

    Returns
    -------
    list
        Findings, each with a `kind`, a `title`, a `message` and the `place` to look.

    Examples
    --------
    >>> import pandas as pd
    >>> gate = {"gate": "and", "leak": 0.1, "links": [{"skill": "add", "lambda": 0.2}]}
    >>> parts = {"skills": [{"id": "add", "prior": 0.5}], "questions": [{"id": q, **gate} for q in "abcd"]}
    >>> model = Model.from_dict({"format": "noisygate", "version": 1, **parts})
    >>> table = pd.DataFrame([[1, 1, 1, 0]] * 10 + [[0, 0, 0, 1]] * 10, columns=list("abcd"))
    >>> [finding.title for finding in diagnose(model, table)]
    ['Strong learners get “d” wrong']
    """
    model, report = upgraded(model), progress or (lambda done, total: None)
    table_by_step(model, table)  # Refuses a table that does not fit, however small.
    checks = (_going_together, _missing_links, _unsupported_links)
    table, total = learners_present(table, _MOST_LEARNERS), len(checks) + 2
    found = list(thinly_fitted(model))
    if len(table) >= FEWEST_LEARNERS and model.reported_skills:
        report(1, total)
        refit = None if left_unchecked(model, table) else _Refit.of(model, table)
        found += (keys := _wrong_keys(model, table, refit.has if refit else _beliefs(model, table)))
        if refit and keys:
            mended = model
            for edit in (one.edit for one in keys if one.edit):
                mended = apply(mended, edit)
            refit = _Refit.of(mended, table, refit.values)
        # Each check goes on without the faults found so far, which would otherwise pass for others.
        for done, check in enumerate(checks, 2):
            report(done, total)
            if refit:
                more, refit = check(model, refit)
                found += more
    report(total, total)
    return found


def check_key(model: Model, calibrated: Model, table: pd.DataFrame) -> list[Diagnosis]:
    """The one check that is quick enough to come with every class's results."""
    if len(table := learners_present(table, _MOST_LEARNERS)) < FEWEST_LEARNERS:
        return []
    return _wrong_keys(upgraded(model), table, _beliefs(calibrated, table))


def left_by_calibrating(model: Model, findings: list[Diagnosis]) -> list[Diagnosis]:
    """Calibrating lets the skills go together already, unless the expert has said otherwise."""
    return [one for one in findings if not (one.kind == "going_together" and lets_skills_go_together(model))]


def left_unchecked(model: Model, table: pd.DataFrame) -> str:
    """Why `diagnose` looks at less than it could, as a sentence. Empty if it does not."""
    if len(table := learners_present(table, _MOST_LEARNERS)) < FEWEST_LEARNERS:
        return f"The key and the drawing were not checked: that takes at least {FEWEST_LEARNERS} learners."
    if ClassLikelihood(model, table).seconds(most=timings.SUGGESTIONS_BUDGET / _PASSES_PER_REFIT) == np.inf:
        return "Only the key was checked: with this model and class, checking the links would take too long."
    return ""


def thinly_fitted(model: Model) -> Iterator[Diagnosis]:
    """Numbers that a few learners have driven to a certainty."""
    for parameter, setting in model.settings():
        evidence, doubt = setting.evidence, min(setting.value, 1 - setting.value)
        if (
            evidence
            and 0 < evidence.tosses < FEWEST_LEARNERS
            and _OVERCONFIDENCE * doubt * (evidence.tosses + 2) < 1
        ):
            value = amount(round(setting.value, 4), parameter)
            learners = counted(max(round(evidence.tosses), 1), "learner")
            yield Diagnosis(
                "thin_evidence",
                f"The {parameter_name(model, parameter)} is all but certain",
                f"It was fitted to {value} on the answers of about {learners}, so one answer could decide a "
                "skill for ever. Calibrate the expert's own model instead, or fit it with a higher weight.",
                parameter,
            )


@dataclass(frozen=True, eq=False)
class _Refit:
    """A drawing with its numbers fitted, against which changes to the drawing are tried."""

    model: Model
    table: pd.DataFrame
    objective: Objective
    best: Iterate

    @classmethod
    def of(cls, model: Model, table: pd.DataFrame, start: Mapping[Parameter, float] | None = None) -> Self:
        objective = objective_for(model, table, weight=0)
        objective = replace(objective, expert_weights=objective.expert_weights + _WEIGHT)
        values = np.array([(start or {}).get(each, setting.value) for each, setting in model.settings()])
        values = np.where(np.isfinite(objective.expert_weights), values, objective.likelihood.values)
        return cls(model, table, objective, maximise(objective, values, _TOLERANCE)[0])

    @cached_property
    def values(self) -> dict[Parameter, float]:
        return dict(zip(self.model.parameters(), self.best.values.tolist(), strict=True))

    @cached_property
    def places(self) -> dict[Parameter, int]:
        return {parameter: place for place, parameter in enumerate(self.values)}

    @cached_property
    def fitted(self) -> Model:
        return with_fitted(self.model, self.best)

    @cached_property
    def has(self) -> dict[str, Floats]:
        return _beliefs(self.fitted, self.table)

    @property
    def is_possible(self) -> Bools:
        return self.best.log_likelihoods > -np.inf

    @property
    def most_refits(self) -> int:
        """How many one check has time for."""
        each = _PASSES_PER_REFIT * self.objective.likelihood.seconds()
        return int(np.clip(timings.SUGGESTIONS_BUDGET / max(each, 1e-9), 2, _MOST_REFITS))

    def objective_with(self, parameter: Parameter, value: float) -> float:
        """The best objective with one number held at a value, at no cost to the expert."""
        weights, start = self.objective.expert_weights.copy(), self.best.values.copy()
        weights[self.places[parameter]], start[self.places[parameter]] = np.inf, value
        best, _ = maximise(replace(self.objective, expert_weights=weights), start, _TOLERANCE)
        rules_out_more = (best.log_likelihoods[self.is_possible] == -np.inf).any()
        return -np.inf if rules_out_more else best.objective


def _beliefs(model: Model, table: pd.DataFrame) -> dict[str, Floats]:
    """Each learner's chance of each skill. For an auxiliary skill it is rough, from those below it."""
    mastery = score(model, table).fillna(0.5)
    has = {skill: mastery[skill].to_numpy() for skill in mastery.columns}
    for skill in (each for each in model.skills_in_order if each.auxiliary):
        has[skill.id] = np.broadcast_to(chance_of(skill, has), len(mastery))
    return has


def _deviations_needed(tests: int) -> float:
    """For one of so many one-sided tests, by Bonferroni's rule."""
    return -NormalDist().inv_cdf(_FALSE_ALARMS / max(tests, 1))


def _gain_needed(tests: int) -> float:
    """The same as a gain in log-likelihood."""
    return _deviations_needed(tests) ** 2 / 2


def _times_as_likely(gain: float) -> str:
    """
    >>> _times_as_likely(5.5), _times_as_likely(40)
    ('about 200 times as likely', 'over a million times as likely')
    """
    return (
        "over a million times as likely"
        if gain > np.log(1e6)
        else f"about {float(f'{np.exp(gain):.1g}'):,.0f} times as likely"
    )


def _wrong_keys(model: Model, table: pd.DataFrame, has: Mapping[str, Floats]) -> list[Diagnosis]:
    """Questions that strong learners get wrong. `has` is each learner's chance of each skill."""
    answers = table_by_step(model, table)
    questions = [model.question(name) for name in answers if model.question(name).links]
    checked = (_wrong_key(model, each, has, answers[each.id], len(questions)) for each in questions)
    return [found for found in checked if found]


def _wrong_key(
    model: Model, question: Question, has: Mapping[str, Floats], answers: Floats, tests: int
) -> Diagnosis | None:
    """Learners are ranked by their chance of getting it right, under the expert's numbers for it."""
    asked = ~np.isnan(answers)
    chances, right = chance_of(question, has)[asked], answers[asked]
    if (half := len(right) // 2) < _FEWEST_IN_A_HALF:
        return None
    order = chances.argsort(kind="stable")
    weaker = int(right[order[:half]].sum())
    stronger = int(right[order[-half:]].sum())
    both = (weaker + stronger) / (2 * half)
    expected = min(float(chances[order[-half:]].mean()), _MOST_EXPECTED)
    reversal = (weaker - stronger - 1) / sqrt(max(2 * half * both * (1 - both), 1e-9))
    shortfall = (half * expected - stronger - 0.5) / sqrt(max(half * expected * (1 - expected), 1e-9))
    is_wrong_mostly = stronger < _MOST_RIGHT * half
    if stronger > weaker or max(reversal, shortfall * is_wrong_mostly) < _deviations_needed(tests):
        return None
    name = quoted(full_label(model, question))
    changes = Changes(model)
    changes.make(Delete(links=tuple(Lambda(question.id, link.skill) for link in question.links)))
    return Diagnosis(
        "wrong_key",
        f"Strong learners get {name} wrong",
        f"Of the {half:,} learners who most seem to have its skills, {stronger:,} got it right, against "
        f"{weaker:,} of the {half:,} who least do. Check its key and its wording first.",
        Leak(question.id),
        "Stop it counting",
        changes.as_edit(f"Stopped {name} counting, as strong learners got it wrong"),
    )


class _Rise(NamedTuple):
    strength: float
    gain: float
    is_clear: bool
    refit: _Refit
    """Fitted again at that strength."""


def _going_together(model: Model, refit: _Refit) -> tuple[list[Diagnosis], _Refit]:
    """Tries stronger settings of "Skills go together" on the fitted numbers."""
    if not 2 <= len(model.reported_skills) <= MOST_TOGETHER:
        return [], refit
    best = _stronger(refit, strength(model))
    if not best.is_clear:
        # Even a hint of it could pass for missing links, so the later checks allow for it.
        return [], best.refit
    # Numbers that were fitted at a lower strength make up for some of it, so a higher one may show only now.
    gain = best.gain
    while (further := _stronger(best.refit, best.strength)).is_clear:
        best, gain = further, gain + further.gain
    words = in_words(best.strength)
    suggestion = Diagnosis(
        "going_together",
        "The skills go together more than your model says",
        f"Learners who have one skill tend to have the others. If skills go together {words}, these answers "
        f"are {_times_as_likely(gain)}.",
        Prior(model.reported_skills[0].id),
        f"Make them go together {words}",
        Batch(
            edits=(SetValue(parameter=Together(), value=best.strength),),
            summary=f"Made skills go together {words}, as a class's answers suggested",
        ),
    )
    return [suggestion], best.refit


def _stronger(refit: _Refit, stated: float) -> _Rise:
    """The likeliest strength from `stated` up."""
    strengths = [stated, *(each for each in _STRENGTHS if each >= stated + _LEAST_RISE)]
    possible = refit.table[refit.is_possible]
    tried = [refit.fitted, *(_at(refit.fitted, each) for each in strengths[1:])]
    objectives = np.array([log_likelihood(each, possible).sum(skipna=False) for each in tried])
    best = int(np.nan_to_num(objectives, nan=-np.inf).argmax())
    if not (gain := float(objectives[best] - objectives[0])) > 0:
        return _Rise(stated, 0.0, False, refit)
    start = {parameter: setting.value for parameter, setting in tried[best].settings()}
    mended = _Refit.of(_at(refit.model, strengths[best]), refit.table, start)
    return _Rise(strengths[best], gain, gain >= _gain_needed(len(strengths) - 1), mended)


def _at(model: Model, strength: float) -> Model:
    return revise(model, SetValue(parameter=Together(), value=strength))


def _missing_links(model: Model, refit: _Refit) -> tuple[list[Diagnosis], _Refit]:
    """From a skill to a question. Each that is found is kept while the next is tried."""
    hints = _score_tests(refit)
    found = []
    mended = set[str]()
    ranked = sorted(hints, key=lambda link: -hints[link])
    for link in ranked[: refit.most_refits]:
        if hints[link] < _LEAST_HINT or link.question in mended:
            continue
        edits = AddLink(question=link.question, skill=link.skill), SetValue(parameter=link, value=_NEW_LAMBDA)
        try:
            wider = _Refit.of(apply(refit.model, Batch(edits=edits)), refit.table, refit.values)
        except AnswersError:  # The link would tie too many skills together.
            continue
        value = wider.values[link]
        gain = wider.objective_with(link, value) - refit.best.objective
        if value < _FAINT_LAMBDA and gain > _gain_needed(len(hints)):
            close = (each for each in ranked if each.question == link.question and each != link)
            rival = next((each.skill for each in close if hints[each] > _CLOSE_HINT * hints[link]), None)
            found.append(_missing_link(model, link, value, gain, rival))
            mended.add(link.question)
            refit = wider
    return found, refit


def _score_tests(refit: _Refit) -> dict[Lambda, float]:
    """For each link that could be added, roughly how many standard deviations speak for it.

    A new link is like a leak that applies only where the link acts. What the question's own numbers could
    explain just as well is taken out.
    """
    model, hints = refit.model, dict[Lambda, float]()
    slopes = refit.objective.likelihood.slopes(refit.best.values)
    skills = [skill.id for skill in model.reported_skills]
    has = np.array([refit.has[skill] for skill in skills])
    for question in model.questions:
        if not question.links or not (by_leak := slopes[refit.places[Leak(question.id)]]).any():
            continue
        own = slopes[[refit.places[each] for each in parameters_of(question)]]
        scores = by_leak * (has if question.gate == "or" else 1 - has)
        scores -= np.linalg.lstsq(own.T, scores.T, rcond=1e-6)[0].T @ own
        deviations = scores.sum(axis=1) / np.maximum(np.linalg.norm(scores, axis=1), 1e-9)
        linked = {skill.id for skill in skills_behind(model, question)}
        hints |= {
            Lambda(question.id, skill): z
            for skill, z in zip(skills, deviations.tolist(), strict=True)
            if skill not in linked
        }
    return hints


def _missing_link(model: Model, link: Lambda, value: float, gain: float, rival: str | None) -> Diagnosis:
    question, changes = model.question(link.question), Changes(model)
    skill, name = quoted(model.skill(link.skill).label), quoted(question.label)
    changes.make(AddLink(question=link.question, skill=link.skill))
    if wanted_share(model, question) is None:  # Otherwise its λ is worked out with the others.
        changes.put({link: Setting(round(value, 2), origin=Origin(kind="fitted"))})
    doubt = (
        f" A link from {quoted(model.skill(rival).label)} might do as well: choose by the question."
        if rival
        else ""
    )
    return Diagnosis(
        "missing_link",
        f"{name} seems to need {skill}" if question.gate == "and" else f"{skill} seems to help with {name}",
        f"Learners who lack that skill get it wrong more often than its other skills explain. With the link, "
        f"at a λ of about {value:.2f}, these answers are {_times_as_likely(gain)} as without it.{doubt}",
        Leak(question.id),
        "Add the link",
        changes.as_edit(f"Linked {skill} → {name}, as a class's answers suggested"),
    )


def _unsupported_links(model: Model, refit: _Refit) -> tuple[list[Diagnosis], _Refit]:
    """To a question or between skills. A λ of exactly 0 is the expert's rule, and is not questioned."""
    stated = {
        parameter: setting.value
        for parameter, setting in model.settings()
        if isinstance(parameter, Lambda) and parameter in refit.values
        if 0 < setting.value < _FAINT_LAMBDA and not model.skill(parameter.skill).auxiliary
    }
    faint = sorted(
        (link for link in stated if refit.values[link] > _FAINT_LAMBDA), key=lambda link: -refit.values[link]
    )
    found = []
    for link in faint[: refit.most_refits]:
        without = refit.objective_with(link, 1.0)
        gain = without - refit.objective_with(link, max(stated[link], _CLEAR_LAMBDA))
        if (
            gain > _gain_needed(len(stated))
            and refit.objective_with(link, refit.values[link]) - without < _PLAUSIBLE_LOSS
        ):
            found.append(_unsupported_link(model, link, gain))
    return found, refit


def _unsupported_link(model: Model, link: Lambda, gain: float) -> Diagnosis:
    skill = quoted(model.skill(link.skill).label)
    child = quoted(model.node(link.node).label)
    changes = Changes(model)
    changes.make(Delete(links=(link,)))
    return Diagnosis(
        "unsupported_link",
        f"{child} does not seem to depend on {skill}",
        "Learners do about as well there with that skill as without it. These answers are "
        f"{_times_as_likely(gain)} without the link as with one that clearly matters.",
        link,
        "Remove the link",
        changes.as_edit(f"Deleted the link {skill} → {child}, as a class's answers suggested"),
    )
