import pytest

from noisygate import ModelError, shares
from noisygate.elicitation.working_out import revise
from noisygate.model import Floor, Lambda, Leak, Prior, Share
from noisygate.model.edits import (
    AddLink,
    AddSkill,
    Batch,
    Delete,
    Move,
    Rename,
    SetNote,
    SetRange,
    SetValue,
    Unset,
    apply,
)
from noisygate.store import ConflictError
from tests.store.support import from_disk, priors, quiz, set_prior


def set_lambda(question, skill, value):
    return SetValue(parameter=Lambda(question, skill), value=value)


def test_a_tab_sees_the_others_changes_when_it_refreshes_and_is_told_once(tab, other):
    assert not tab.refresh()
    other.apply(set_prior("s0", 0.9))
    other.apply(Rename(id="q0", label="First"))
    other.undo()
    assert (tab.model, len(tab.history())) == (quiz(), 1)
    assert tab.refresh()
    assert (tab.model, tab.history(), tab.redo_summary) == (other.model, other.history(), other.redo_summary)
    assert tab.take_outside_changes() == [
        "Changed the prior of “s0” from 50% to 90%",
        "Renamed “q0” to “First”",
        "Undid: Renamed “q0” to “First”",
    ]
    assert (tab.refresh(), tab.take_outside_changes()) == (False, [])
    assert (other.refresh(), other.take_outside_changes()) == (False, [])


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (set_prior("s0", 0.9), set_prior("s1", 0.1)),
        (set_prior("s0", 0.9), set_prior("s0", 0.9)),
        (Move(positions={"s0": (1.0, 2.0)}), set_prior("s0", 0.1)),
        (SetNote(parameter=Prior("s0"), note="Why"), set_prior("s0", 0.1)),
        (set_lambda("q0", "s0", 0.9), set_lambda("q0", "s1", 0.1)),
        (SetValue(parameter=Floor("q0"), value=0.25), AddLink(question="s1", skill="s0")),
        (AddSkill(id="theirs"), AddSkill(id="ours")),
        (Delete(nodes=("s0",)), AddLink(question="q0", skill="s2")),
    ],
)
def test_edits_to_different_things_are_both_kept(home, tab, other, theirs, ours):
    other.apply(theirs)
    tab.apply(ours)
    assert tab.model == from_disk(home, tab).model == revise(revise(quiz(), theirs), ours)
    assert tab.take_outside_changes() == [other.undo_summary]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (set_prior("s0", 0.9), set_prior("s0", 0.1)),
        (set_prior("s0", 0.9), set_prior("s0", 0.5)),
        (set_prior("s0", 0.9), Delete(nodes=("s0",))),
        (set_lambda("q0", "s0", 0.9), Delete(nodes=("s0",))),
        (AddLink(question="q1", skill="s0"), Delete(nodes=("s0",))),
        (SetRange(parameter=Prior("s0"), range=(0.4, 0.6)), set_prior("s0", 0.9)),
    ],
)
def test_an_edit_over_the_others_is_refused_and_works_when_repeated(home, tab, other, theirs, ours):
    other.apply(theirs)
    other.apply(Rename(id="q1", label="Unrelated"))
    with pytest.raises(ConflictError, match="Your edit was not applied") as refusal:
        tab.apply(ours)
    assert f"({other.history()[1].summary})" in str(refusal.value)
    assert tab.model == from_disk(home, tab).model == other.model
    tab.apply(ours)
    assert from_disk(home, tab).model == apply(other.model, ours)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (Delete(nodes=("s0",)), set_prior("s0", 0.1)),
        (Delete(nodes=("s0",)), AddLink(question="q1", skill="s0")),
        (AddSkill(id="s3", label="Theirs"), AddSkill(id="s3", label="Ours")),
    ],
)
def test_an_edit_that_the_other_made_impossible_says_what_they_did(tab, other, theirs, ours):
    other.apply(theirs)
    with pytest.raises(ConflictError, match=other.undo_summary):
        tab.apply(ours)
    assert tab.model == other.model


@pytest.mark.parametrize(
    ("theirs", "ours", "ending"),
    [
        (set_prior("s0", 0.9), set_prior("s0", 0.1), "repeat the edit if you still want it."),
        (AddSkill(id="s3"), AddSkill(id="s3"), "repeat the edit if you still want it."),
        (Delete(nodes=("s0",)), set_prior("s0", 0.1), "the edit no longer applies."),
        (Delete(nodes=("s0",)), Delete(nodes=("s0",)), "the edit no longer applies."),
        (
            AddLink(question="q1", skill="s0"),
            AddLink(question="q1", skill="s0"),
            "the edit no longer applies.",
        ),
    ],
)
def test_repeating_is_advised_only_where_it_can_work(tab, other, theirs, ours, ending):
    other.apply(theirs)
    with pytest.raises(ConflictError) as refusal:
        tab.apply(ours)
    assert str(refusal.value).endswith(ending)


def test_an_undo_or_redo_that_the_other_made_first_is_not_to_be_repeated(tab, other):
    tab.apply(set_prior("s0", 0.9))
    other.refresh()
    for action in ("undo", "redo"):
        getattr(other, action)()
        with pytest.raises(ConflictError, match=f"the {action} no longer applies"):
            getattr(tab, action)()


def test_an_invalid_edit_is_not_blamed_on_the_other_tab(tab, other):
    other.apply(set_prior("s0", 0.9))
    with pytest.raises(ModelError, match="between 0 and 1"):
        tab.apply(set_prior("s0", 1.5))


def test_the_second_edit_of_a_burst_is_as_stale_as_the_first(tab, other):
    other.apply(set_prior("s0", 0.9))
    tab.apply(set_prior("s1", 0.1))
    with pytest.raises(ConflictError):
        tab.apply(set_prior("s0", 0.1))


def test_the_others_undo_and_restore_are_changes_too(tab, other):
    for go_back in (other.undo, lambda: other.restore(1)):
        tab.apply(set_prior("s0", 0.9))
        other.refresh()
        go_back()
        with pytest.raises(ConflictError, match=r"Undid|Restored"):
            tab.apply(set_prior("s0", 0.8))


@pytest.mark.parametrize(("action", "arguments"), [("undo", ()), ("redo", ()), ("restore", (1,))])
def test_a_stale_undo_redo_or_restore_is_refused(home, tab, other, action, arguments):
    for value in (0.6, 0.7):
        tab.apply(set_prior("s0", value))
    tab.undo()
    for value in (0.1, 0.2, 0.3, 0.4):
        other.apply(set_prior("s1", value))
    with pytest.raises(ConflictError, match=rf"Your {action} was not applied.*30% to 40%; and 1 more"):
        getattr(tab, action)(*arguments)
    assert priors(tab) == priors(from_disk(home, tab)) == [0.6, 0.4, 0.5]


def test_after_a_reconnect_a_message_is_judged_by_what_its_sender_had_seen(home, tab, other):
    seen = tab.revision
    tab.apply(set_prior("s0", 0.1), ("browser", 1), seen=seen)
    other.apply(set_prior("s1", 0.9))
    reconnected = from_disk(home, tab)
    reconnected.apply(set_prior("s0", 0.2), ("browser", 2), seen=seen)
    for number in (3, 4):
        with pytest.raises(ConflictError):
            reconnected.apply(set_prior("s1", 0.3), ("browser", number), seen=seen)
    with pytest.raises(ConflictError):
        reconnected.undo(("browser", 5), seen=seen)
    assert priors(reconnected) == [0.2, 0.9, 0.5]


def test_a_revision_from_a_browser_may_be_anything(tab):
    tab.apply(set_prior("s0", 0.1), seen=-5)
    tab.apply(set_prior("s1", 0.2), seen=10**30)
    with pytest.raises(ModelError, match="reload the page"):
        tab.apply(set_prior("s2", 0.3), seen="1")
    assert priors(tab) == [0.1, 0.2, 0.5]


def test_a_model_deleted_elsewhere_stays_editable_and_stays_deleted(home, store, tab, other):
    store.delete(tab.id)
    other.refresh()
    assert "deleted in another tab" in other.save_problem
    other.apply(set_prior("s0", 0.9))
    assert priors(other)[0] == 0.9
    assert "deleted in another tab" in other.save_problem
    assert (from_disk(home, tab), store.recent(), store.problem) == (None, [], None)


def test_numbers_follow_the_shares_that_two_tabs_gave_at_once(tab, other):
    tab.apply(Batch(edits=(Unset(parameter=Leak("q0")), SetValue(parameter=Share("q0"), value=0.3))))
    other.refresh()
    other.apply(set_prior("s0", 0.9))
    tab.apply(SetValue(parameter=Share("q0"), value=0.35))
    assert (shares(tab.model)["s0"], shares(tab.model)["q0"]) == pytest.approx((0.9, 0.35))
