"""Two authors at once: whether a change made on an old view may go ahead, and joining parted histories."""

from collections.abc import Sequence

from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.working_out import worked_out
from noisygate.errors import ModelError
from noisygate.model import Model, edits
from noisygate.store import patches
from noisygate.store.errors import ConflictError
from noisygate.store.patches import Patch
from noisygate.store.timeline import Revision, Timeline

# No tab is the author of a merge, so every tab is told of it.
_NOBODY = ""


def merged(ours: Timeline, fork: int, theirs: Sequence[Revision]) -> Timeline:
    """Join two histories that parted while this process could not save and another could.

    It holds the first `fork` revisions, then theirs, then ours, then one step with the outcome.
    Our changes are laid over theirs if the two fit together. If not, theirs stand, since they were saved
    first, and ours stay in the history.
    """
    timeline = Timeline(ours.revisions[:fork])
    fork_step, shared_steps = timeline.current, len(timeline.steps)
    timeline.extend(theirs)
    their_step, shift = timeline.current, len(timeline.steps) - shared_steps

    def moved(step: int) -> int:
        return step + shift if step > shared_steps else step

    timeline.extend(
        revision._replace(
            step=moved(revision.step),
            parent=revision.parent and moved(revision.parent),
            base=revision.base and moved(revision.base),
        )
        for revision in ours.revisions[fork:]
    )
    our_step = timeline.current
    patch = _our_changes_if_they_fit(timeline, fork_step, our_step, their_step)
    if patch is None:
        summary = (
            "Kept the changes saved from another tab. Those made while saving was failing clash with them, "
            f"and were set aside: restore step {our_step} to get them back"
        )
    else:
        summary = "Combined the changes made while saving was failing with those saved from another tab"
    timeline.add_step_on(their_step, patch or {}, summary, _NOBODY, parent=their_step)
    return timeline


def _our_changes_if_they_fit(timeline: Timeline, fork: int, ours: int, theirs: int) -> Patch | None:
    fork_tree, tree = timeline.tree_at(fork), timeline.tree_at(theirs)
    patch = patches.difference(fork_tree, timeline.tree_at(ours))
    if patches.overlap(patch, patches.difference(fork_tree, tree)):
        return None
    patches.apply_patch(tree, patch)
    try:
        patches.to_model(tree)
    except ModelError:  # such as our new link to a skill that they deleted
        return None
    return patch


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
