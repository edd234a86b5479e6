"""Weak spots that show in a model's links and numbers, before anyone has answered."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from noisygate.analysis.review.finding import KINDS, Finding, Severity, finding
from noisygate.analysis.review.questions import question_findings
from noisygate.analysis.review.skills import skill_findings, weak_skills
from noisygate.elicitation import sheet
from noisygate.elicitation.old_notes import upgraded
from noisygate.inference import shares
from noisygate.model import Item, Leak, Model, Parameter, Prior, Skill, steps_of
from noisygate.model.judgements import tally
from noisygate.model.words import full_label, quoted

__all__ = ["Finding", "Severity", "grouped", "problems", "review"]


def review(model: Model) -> list[Finding]:
    """All findings, problems before advice, with those of one kind together."""
    model = upgraded(model)
    findings = [*_plain_findings(model), *weak_skills(model), *_defaults(model)]
    order = list(KINDS)
    return sorted(findings, key=lambda each: order.index(each.kind))


def problems(model: Model) -> list[Finding]:
    """The findings of that severity, which need no simulation."""
    return [each for each in _plain_findings(upgraded(model)) if each.severity == "problem"]


def _plain_findings(model: Model) -> list[Finding]:
    return [*skill_findings(model), *question_findings(model), *_missed_shares(model)]


def grouped(findings: Sequence[Finding]) -> list[list[Finding]]:
    """The findings of each kind, which share a title and a severity."""
    groups = defaultdict(list)
    for each in findings:
        groups[each.kind].append(each)
    return list(groups.values())


def _missed_shares(model: Model) -> Iterator[Finding]:
    for row in sheet.rows(model, shares(model)):
        if row.is_missed:
            message = f"{quoted(full_label(model, row.entry))}: {row.why_not(model).reason}"
            yield finding("missed_share", _place(row.entry), message)


def _defaults(model: Model) -> Iterator[Finding]:
    if waiting := (count := tally(model)).waiting:
        yield finding(
            "defaults",
            _place(waiting[0]),
            f"Still to be given: {len(waiting):,} of the {count.total:,} skills and questions. Defaults know "
            "nothing about your subject: give a share for each, or let a class's answers calibrate them.",
        )


def _place(entry: Skill | Item) -> Parameter:
    return Prior(entry.id) if isinstance(entry, Skill) else Leak(steps_of(entry)[0])
