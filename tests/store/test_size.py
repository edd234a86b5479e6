"""What an edit adds to the file must not depend on the size of the model."""

import sqlite3
from contextlib import closing

import pytest

from noisygate.model import Lambda
from noisygate.model.edits import AddSkill, Batch, Delete, Move, SetValue
from tests.store.support import from_disk, grid, quiz, set_prior

ROUNDS = 30


def delete_and_undo(tab, round_):
    tab.apply(Delete(nodes=(f"q{round_}",)))
    tab.undo()


def restore_across_a_large_change(tab, round_):
    tab.restore(1 + round_ % 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "act",
    [
        lambda tab, round_: tab.apply(set_prior("s0", round_ / 100)),
        lambda tab, round_: tab.apply(Move(positions={"q0": (round_ + 0.5, 0.0)})),
        lambda tab, round_: tab.apply(SetValue(parameter=Lambda("q0", "s7"), value=round_ / 100)),
        lambda tab, round_: tab.apply(Delete(links=(Lambda("q0", f"s{round_}"),))),
        lambda tab, round_: tab.apply(
            Batch(edits=(Delete(nodes=(f"q{round_}",)), AddSkill(id=f"q{round_}")))
        ),
        delete_and_undo,
        restore_across_a_large_change,
    ],
    ids=["prior", "move", "one of many links", "delete a link", "replace", "delete and undo", "restore"],
)
def test_an_edit_adds_a_few_hundred_bytes_to_a_large_model(store, act):
    tab = store.create(grid(40, 40, 40), "Started")  # A question takes 900 bytes, and the whole 36,000.
    tab.apply(Move(positions={question.id: (1.0, 2.0) for question in tab.model.questions}))
    before = store.path.stat().st_size
    for round_ in range(ROUNDS):
        act(tab, round_)
    assert len(tab.history()) == ROUNDS + 2
    assert store.path.stat().st_size - before < ROUNDS * 600


def test_whole_copies_keep_replays_short_yet_take_a_bounded_share(home, store):
    tab = store.create(quiz(), "Started")
    for number in range(100):
        tab.apply(set_prior("s0", number / 1000))
        if number % 3 == 0:
            tab.undo()
    with closing(sqlite3.connect(store.path)) as connection:
        steps = connection.execute("SELECT base IS NULL, length(patch) FROM revisions WHERE action = 'step'")
        copies, patches = [], []
        for is_copy, size in steps:
            (copies if is_copy else patches).append(size)
    assert len(copies) > 5
    assert sum(copies[1:]) < sum(patches)
    assert from_disk(home, tab).model == tab.model
