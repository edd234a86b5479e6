"""The user's numbers beside a class's, who changes group, and what the class says about the drawing."""

import pandas as pd
import streamlit as st

from noisygate.analysis.classroom.summary import ClassSummary, Verdict, changes_of_group
from noisygate.analysis.classroom.words import VERDICTS
from noisygate.elicitation.skill_correlation import in_words
from noisygate.errors import FormatError
from noisygate.fitting.diagnosis import Diagnosis, diagnose, left_by_calibrating, left_unchecked
from noisygate.fitting.proposals import Proposal, proposals
from noisygate.fitting.seen_classes import has_seen
from noisygate.formats.messages import excerpts, listed
from noisygate.model import Model, Share, Skill, Together
from noisygate.model.words import amount, full_label, parameter_name
from noisygate.ui.core import opinions
from noisygate.ui.core.jobs import report
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.opinions import OpinionRow, SourceValue, key_of
from noisygate.ui.core.rendering import percent, sentence
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.updating import Offer, Updating

_MOST_SKILLS_NAMED = 6
_GROUPS = VERDICTS | dict.fromkeys((Verdict.READY, Verdict.WAITING), "to learn")


def class_table(workspace: Workspace) -> pd.DataFrame:
    """Without a class, the page says how to load one, and ends."""
    classroom = Classroom.of(workspace)
    table = None
    with holding("update_heading"):
        try:
            table = classroom.answers.table
        except FormatError:
            text = "A class’s answers can correct your numbers and check your drawing."
            action = "Finish loading the class" if classroom.upload else "Load a class’s answers"
            panel("empty", title="Your numbers beside a class’s", text=text, page="class", action=action)
    if table is None:
        st.stop()
    panel("update_heading", name=listed(list(classroom.classes)))
    return table


def _offer_from(model: Model, summary: ClassSummary) -> Offer:
    mastery = summary.scores.mastery.where(summary.verdicts <= Verdict.HAS)
    found = proposals(model, summary.model, summary.table, mastery)
    return Offer(model, summary.model, len(summary.names) - len(summary.absent), found)


def _offer(workspace: Workspace) -> Offer:
    return workspace.job(
        "Comparing your numbers", _offer_from, Classroom.of(workspace).summary_of_all(is_calibrated=True)
    )


@holding("update_summary")
def show_summary(workspace: Workspace, state: Updating) -> None:
    classroom = Classroom.of(workspace)
    state.offer = offer = _offer(workspace)
    fit, before, after = (
        classroom.calibration(),
        classroom.summary_of_all(False),
        classroom.summary_of_all(True),
    )
    moved = workspace.cached("moved", lambda: changes_of_group(before, after), before, after)
    panel(
        "update_summary",
        offer=offer,
        left=sum(key_of(one.judged) in classroom.view.left for one in offer.proposals),
        is_seen=has_seen(offer.model, classroom.digests()),
        has_others=bool(offer.model.classes),
        shares_only=fit.shares_only,
        moved=listing(workspace.view, "moved", moved, str, 15),
        before=before,
        after=after,
        verdicts=_GROUPS,
        most=_MOST_SKILLS_NAMED,
        impossible=excerpts(map(str, fit.impossible)),
    )


@holding("opinions", is_quiet=True)
def show_proposals(workspace: Workspace, state: Updating) -> OpinionRow | None:
    offer = _offer(workspace)
    rows = workspace.cached(
        "proposals", lambda: [_row(offer.model, one) for one in offer.proposals], id(offer)
    )
    page, shown = opinions.on_show(workspace, "update", rows, state.shown)
    ticked = {row.key for row in page.items} - Classroom.of(workspace).view.left
    panel("proposals", "opinions", rows=page, shown=shown, ticked=ticked)
    return shown


def _row(model: Model, proposal: Proposal) -> OpinionRow:
    judged, own, observed = proposal.judged, proposal.own, proposal.observed
    if isinstance(judged, Together):
        lanes = [SourceValue("Calibrated", 1, f"{in_words(proposal.value)}, as in most classes")]
        return OpinionRow(key_of(judged), "Skills go together", None, lanes)
    lanes = [SourceValue("You", 0, amount(own.value, judged), own.value, own.range, own.note)] if own else []
    if not isinstance(judged, Share) or observed is None:
        lanes.append(SourceValue("Calibrated", 1, amount(proposal.value, judged, digits=2), proposal.value))
        return OpinionRow(key_of(judged), sentence(parameter_name(model, judged)), judged, lanes)
    entry = model.entry(judged.node)
    lanes.append(SourceValue("Calibrated", 1, percent(proposal.value, places=0), proposal.value))
    had = f"the class had {'about ' * isinstance(entry, Skill)}{100 * observed:.0f}"
    said = f"you {'had' if own.evidence else 'said'} {100 * own.value:.0f}, " if own else ""
    return OpinionRow(key_of(judged), full_label(model, entry), judged, lanes, sentence(said + had))


def _checks(model: Model, table: pd.DataFrame) -> tuple[list[Diagnosis], str]:
    return left_by_calibrating(model, diagnose(model, table, progress=report)), left_unchecked(model, table)


@holding("drawing_checks")
def show_drawing_checks(workspace: Workspace, state: Updating, table: pd.DataFrame) -> None:
    found, unchecked = workspace.job("Checking the drawing", _checks, table)
    state.checked, state.findings = workspace.model, found
    panel("drawing_checks", found=found, unchecked=unchecked)
