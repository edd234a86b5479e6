"""What is said about a scored class, in the same words on the page, in the workbook and in print."""

from collections.abc import Iterator
from typing import NamedTuple

from noisygate.analysis.classroom.model_fit import ClassFit
from noisygate.analysis.classroom.summary import SkillSummary, Verdict
from noisygate.analysis.classroom.unclear import Settling, Silence
from noisygate.model.words import counted, quoted

VERDICTS = {
    Verdict.READY: "to learn next",
    Verdict.WAITING: "to learn later",
    Verdict.UNCLEAR: "unclear",
    Verdict.HAS: "can do",
    Verdict.IMPOSSIBLE: "impossible answers",
    Verdict.NOT_TESTED: "not tested",
    Verdict.ABSENT: "absent",
}
_FEW_SETTLED = 0.25


class Caution(NamedTuple):
    headline: str
    detail: str


def cautions(fit: ClassFit) -> Iterator[Caution]:
    """Why the results are only a rough guide, if they are."""
    if fit.has_many_defaults:
        yield Caution(
            f"Still to be given: {fit.defaults:,} of the {fit.numbers:,} skills and questions.",
            "Defaults say nothing about this test or these learners, so the results are only a rough guide.",
        )
    if fit.misfits:
        ways = [
            f"{count:,} {way}" for way, count in (("easier", fit.easier), ("harder", fit.harder)) if count
        ]
        were = " and ".join(ways).replace(" ", " was " if ways and ways[0].startswith("1 ") else " were ", 1)
        details = [f"Of {len(fit.questions):,} questions, {were} than it expects."] * fit.has_many_gaps
        if fit.spread is not None:
            details.append(f"Raw scores spread ≈ {fit.spread:.1f} times as widely as it says.")
        if fit.spread is not None and fit.spread > 1 and not fit.has_many_gaps:
            details.append("Skills may go together more than the model says.")
        if not fit.has_many_defaults:
            details.append("So the results are only a rough guide.")
        yield Caution("The model does not fit this class as a whole.", " ".join(details))


def surest(is_rough: bool) -> float:
    """Beyond this, a chance is shown only as a bound. Rough numbers do not bear out a 99%."""
    return 0.9 if is_rough else 0.99


def chance(value: float, is_rough: bool, is_estimate: bool = False) -> str:
    """
    >>> chance(0.4249, False), chance(0.9999, False), chance(0.9999, True), chance(0.02, True, True)
    ('42%', '>99%', '>90%', '≈<10%')
    """
    most, whole = round(100 * surest(is_rough)), round(100 * value)
    shown = min(max(whole, 100 - most), most)
    sign = "" if shown == whole else ">" if whole > shown else "<"
    return f"{'≈' * is_estimate}{sign}{shown}%"


GROUPS = {
    Verdict.READY: "To learn it next",
    Verdict.WAITING: "To learn it later",
    Verdict.UNCLEAR: "Unclear",
    Verdict.NOT_TESTED: "Not tested",
    Verdict.HAS: "Can do it",
}


def lesson(skill: SkillSummary) -> str:
    """What to do about a skill, in a sentence."""
    name = quoted(skill.skill.label)
    if skill.ready == 1:
        return f"Teach {name} to this one learner, who is ready for it."
    if skill.ready:
        return f"Teach {name} to these {skill.ready:,}; they are ready for it."
    if skill.waiting:
        return f"Nobody is ready to learn {name} yet."
    return f"Nobody clearly lacks {name}." if skill.unclear else f"Everyone who was tested can do {name}."


def advice(found: Settling | None) -> str:
    """Empty for a skill without unclear learners."""
    if found is None:
        return ""
    label = quoted(found.question.label)
    ask = f"Best to ask next: {'another question like ' * found.is_answered}{label}."
    if found.settled < _FEW_SETTLED:
        return f"{ask} One answer will seldom settle it, so ask several, or one that needs only this skill."
    step = 1 if found.is_exact else 10
    share = f"{'about' if found.is_exact else 'roughly'} {step * round(100 * found.settled / step)}%"
    return f"{ask} The chance that a learner’s answer settles it is {share}."


def why_untold(skill: SkillSummary, silence: Silence) -> str:
    """Empty if the answers say something about every learner."""
    if not skill.untold:
        return ""
    reasons = (
        "got all its questions wrong, which lacking other skills or slipping explains about as well",
        "got all its questions right, which other skills or guessing explain about as well",
        "had right and wrong answers that cancel out",
    )
    who = "anyone" if skill.is_untold else counted(skill.untold, "learner")
    parts = [
        f"{'They' if count == skill.untold else f'{count:,}'} {reason}."
        for count, reason in zip(silence, reasons, strict=True)
        if count
    ]
    return (
        f"The answers say little or nothing about this skill for {who}, so their chance stays near the "
        f"{chance(skill.expected, is_rough=False)} that the model starts from. {' '.join(parts)}"
    )
