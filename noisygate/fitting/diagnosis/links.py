"""Links that the answers call for, and links that they do not support. Both are judged by refitting."""

import numpy as np

from noisygate.elicitation.changes import Changes
from noisygate.elicitation.implications import skills_behind
from noisygate.elicitation.working_out import wanted_share
from noisygate.errors import AnswersError
from noisygate.fitting.diagnosis.trial import Diagnosis, Trial, gain_needed, times_as_likely
from noisygate.model import Lambda, Leak, Model, Origin, Setting
from noisygate.model.edits import AddLink, Batch, Delete, SetValue, apply
from noisygate.model.network import parameters_of
from noisygate.model.words import quoted

# A rough score must reach this many standard deviations to be worth a refit.
_LEAST_HINT = 2.0
_CLOSE_HINT = 0.7
_NEW_LAMBDA = 0.6
_FAINT_LAMBDA = 0.75
"""A link above this is too faint to suggest, and faint enough to question."""
_CLEAR_LAMBDA = 0.6
"""A link is unsupported only if it cannot matter even this much, nor as little as the expert says."""
_PLAUSIBLE_LOSS = 1.35


def missing_links(model: Model, trial: Trial) -> tuple[list[Diagnosis], Trial]:
    """From a skill to a question. Each that is found is kept while the next is tried."""
    hints = _hints(trial)
    found = []
    mended = set[str]()
    ranked = sorted(hints, key=lambda link: -hints[link])
    for link in ranked[: trial.refits]:
        if hints[link] < _LEAST_HINT or link.question in mended:
            continue
        edits = AddLink(question=link.question, skill=link.skill), SetValue(parameter=link, value=_NEW_LAMBDA)
        try:
            wider = Trial.of(apply(trial.model, Batch(edits=edits)), trial.table, trial.values)
        except AnswersError:  # The link would tie too many skills together.
            continue
        value = wider.values[link]
        gain = wider.height_with(link, value) - trial.best.objective
        if value < _FAINT_LAMBDA and gain > gain_needed(len(hints)):
            close = (each for each in ranked if each.question == link.question and each != link)
            rival = next((each.skill for each in close if hints[each] > _CLOSE_HINT * hints[link]), None)
            found.append(_add(model, link, value, gain, rival))
            mended.add(link.question)
            trial = wider
    return found, trial


def _hints(trial: Trial) -> dict[Lambda, float]:
    """For each link that could be added, roughly how many standard deviations speak for it.

    A new link is like a leak that applies only where the link acts. What the question's own numbers could
    explain just as well is taken out.
    """
    model, hints = trial.model, dict[Lambda, float]()
    slopes = trial.objective.likelihood.slopes(trial.best.values)
    skills = [skill.id for skill in model.reported_skills]
    has = np.array([trial.has[skill] for skill in skills])
    for question in model.questions:
        if not question.links or not (by_leak := slopes[trial.places[Leak(question.id)]]).any():
            continue
        own = slopes[[trial.places[each] for each in parameters_of(question)]]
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


def _add(model: Model, link: Lambda, value: float, gain: float, rival: str | None) -> Diagnosis:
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
        f"at a λ of about {value:.2f}, these answers are {times_as_likely(gain)} as without it.{doubt}",
        Leak(question.id),
        "Add the link",
        changes.as_edit(f"Linked {skill} → {name}, as a class's answers suggested"),
    )


def unsupported_links(model: Model, trial: Trial) -> tuple[list[Diagnosis], Trial]:
    """To a question or between skills. A λ of exactly 0 is the expert's rule, and is not questioned."""
    stated = {
        parameter: setting.value
        for parameter, setting in model.settings()
        if isinstance(parameter, Lambda) and parameter in trial.values
        if 0 < setting.value < _FAINT_LAMBDA and not model.skill(parameter.skill).auxiliary
    }
    faint = sorted(
        (link for link in stated if trial.values[link] > _FAINT_LAMBDA), key=lambda link: -trial.values[link]
    )
    found = []
    for link in faint[: trial.refits]:
        without = trial.height_with(link, 1.0)
        gain = without - trial.height_with(link, max(stated[link], _CLEAR_LAMBDA))
        if (
            gain > gain_needed(len(stated))
            and trial.height_with(link, trial.values[link]) - without < _PLAUSIBLE_LOSS
        ):
            found.append(_remove(model, link, gain))
    return found, trial


def _remove(model: Model, link: Lambda, gain: float) -> Diagnosis:
    skill = quoted(model.skill(link.skill).label)
    child = quoted(model.node(link.node).label)
    changes = Changes(model)
    changes.make(Delete(links=(link,)))
    return Diagnosis(
        "unsupported_link",
        f"{child} does not seem to depend on {skill}",
        "Learners do about as well there with that skill as without it. These answers are "
        f"{times_as_likely(gain)} without the link as with one that clearly matters.",
        link,
        "Remove the link",
        changes.as_edit(f"Deleted the link {skill} → {child}, as a class's answers suggested"),
    )
