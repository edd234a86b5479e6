"""What a class's answers say about the drawing and the key. See docs/fitting.md."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from noisygate.elicitation.old_notes import upgraded
from noisygate.fitting.diagnosis.keys import wrong_keys
from noisygate.fitting.diagnosis.links import missing_links, unsupported_links
from noisygate.fitting.diagnosis.skill_correlation import going_together
from noisygate.fitting.diagnosis.trial import Diagnosis, Trial, beliefs
from noisygate.fitting.fit import learners_present
from noisygate.inference import Progress, table_by_step
from noisygate.model import Model
from noisygate.model.edits import apply
from noisygate.model.words import amount, counted, parameter_name

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Diagnosis", "check_key", "diagnose", "left_unchecked", "thinly_fitted"]

FEWEST_LEARNERS = 15
_MOST_LEARNERS = 3_000
_CHECKS = (going_together, missing_links, unsupported_links)
# After n tosses that all fell one way, the other way still has a chance of about 1/(n + 2).
_OVERCONFIDENCE = 10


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
    table, total, found = (
        learners_present(table, _MOST_LEARNERS),
        len(_CHECKS) + 2,
        list(thinly_fitted(model)),
    )
    if len(table) >= FEWEST_LEARNERS and model.reported_skills:
        report(1, total)
        trial = Trial.of(model, table) if Trial.is_affordable(model, table) else None
        found += (keys := wrong_keys(model, table, trial.has if trial else beliefs(model, table)))
        if trial and keys:
            mended = model
            for edit in (one.edit for one in keys if one.edit):
                mended = apply(mended, edit)
            trial = Trial.of(mended, table, trial.values)
        # Each check goes on from a model without the faults found so far, which would otherwise pass for
        # others.
        for done, check in enumerate(_CHECKS, 2):
            report(done, total)
            if trial:
                more, trial = check(model, trial)
                found += more
    report(total, total)
    return found


def check_key(model: Model, calibrated: Model, table: pd.DataFrame) -> list[Diagnosis]:
    """The one check that is quick enough to come with every class's results."""
    if len(table := learners_present(table, _MOST_LEARNERS)) < FEWEST_LEARNERS:
        return []
    return wrong_keys(upgraded(model), table, beliefs(calibrated, table))


def left_unchecked(model: Model, table: pd.DataFrame) -> str:
    """Why `diagnose` looks at less than it could, as a sentence. Empty if it does not."""
    if len(table := learners_present(table, _MOST_LEARNERS)) < FEWEST_LEARNERS:
        return f"The key and the drawing were not checked: that takes at least {FEWEST_LEARNERS} learners."
    if not Trial.is_affordable(model, table):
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
