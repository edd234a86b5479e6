"""Decide whether a change made on an old view of the model may go ahead."""

from collections.abc import Sequence

from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.working_out import worked_out
from noisygate.errors import ModelError
from noisygate.model import Model, edits
from noisygate.store import patches
from noisygate.store.errors import ConflictError
from noisygate.store.patches import Patch
from noisygate.store.timeline import Timeline

_MOST_NAMED = 3


def apply_on_latest(timeline: Timeline, edit: edits.Edit, missed: Sequence[int]) -> tuple[Model, Patch]:
    """The model after the edit, and the patch to it. `missed` are the revisions that its author never saw.

    Only what the edit itself says can conflict. What is worked out from it follows the latest model.
    """
    before = upgraded(timeline.model)
    try:
        drawn = edits.apply(before, edit)
    except ModelError:
        if missed and (intended := _intended_change(timeline, edit, missed)) is not None:
            # Nothing overlaps when, say, a link is drawn to a skill that the other tab has deleted.
            causes = _overlapping(timeline, intended, missed) or missed
            # A node whose id was taken gets a free one next time. Any other edit would fail again.
            is_new_node = isinstance(edit, edits.AddSkill | edits.AddQuestion)
            refuse_over(timeline, causes, "edit", can_repeat=is_new_node)
        raise
    if missed:
        refuse_over(timeline, _overlapping(timeline, patches.model_difference(before, drawn), missed), "edit")
    after = worked_out(drawn, before, edit)
    is_idle = before is not timeline.model and after == before
    return after, {} if is_idle else patches.model_difference(timeline.model, after)


def refuse_over(timeline: Timeline, revisions: Sequence[int], noun: str, *, can_repeat: bool = True) -> None:
    """Raise ConflictError if there are any revisions, naming the latest of them."""
    if not revisions:
        return
    named = "; ".join(timeline.revisions[number - 1].summary for number in revisions[-_MOST_NAMED:])
    more = f"; and {len(revisions) - _MOST_NAMED:,} more" if len(revisions) > _MOST_NAMED else ""
    advice = (
        f": repeat the {noun} if you still want it" if can_repeat else f", and the {noun} no longer applies"
    )
    raise ConflictError(
        f"Your {noun} was not applied, because another tab changed this model first ({named}{more}). "
        f"This tab is now up to date{advice}."
    )


def _overlapping(timeline: Timeline, patch: Patch, revisions: Sequence[int]) -> list[int]:
    return [number for number in revisions if patches.overlap(patch, timeline.change_in(number))]


def _intended_change(timeline: Timeline, edit: edits.Edit, missed: Sequence[int]) -> Patch | None:
    """What the edit does to the model as its author knew it. None if it is invalid there too."""
    known = upgraded(timeline.model_at(timeline.step_after(missed[0] - 1)))
    try:
        return patches.model_difference(known, edits.apply(known, edit))
    except ModelError:
        return None
