"""Kept classes on disk."""

import random
import re
import shutil
import sqlite3
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path

import pytest

from noisygate.store import StorageError, Store
from noisygate.store.sittings import KeptLearner, KeptQuestion, Sitting
from tests.models import quiz

FIXTURES = Path(__file__).parents[1] / "fixtures"


def sitting(names, day=1):
    learners = tuple(KeptLearner(name=name, class_name="7B", marks=(1, None)) for name in names)
    questions = tuple(KeptQuestion(id=name, label=name, marks=1) for name in ("q1", "q2"))
    return Sitting(day=date(2026, 3, day), questions=questions, learners=learners)


def without(names):
    return lambda old: old.model_copy(
        update={"learners": tuple(each for each in old.learners if each.name not in names)}
    )


def with_names(first, names, old):
    return (
        old.model_copy(update={"learners": sitting(names).learners}) if old.learners[0].name == first else old
    )


def names_in(sittings):
    sittings.refresh()
    return [[learner.name for learner in each.sitting.learners] for each in sittings.all()]


def test_tests_share_their_classes_only_once_they_are_joined(tmp_path):
    store = Store(tmp_path)
    ids = [store.create(quiz(name), "Made").id for name in "ABCD"]
    tests = [store.sittings(each) for each in ids]
    for test, name, day in zip(tests, "abcd", (9, 2, 5, 1), strict=True):
        test.add(sitting([name], day))
    tests[0].join(ids[1])
    tests[2].join(ids[3])
    assert (names_in(tests[1]), tests[1].others()) == ([["b"], ["a"]], set(ids[2:]))
    tests[1].join(ids[2])
    store.delete(ids[1])
    found = Store(tmp_path).sittings(ids[0]).all()
    assert [(each.test.name, each.is_own) for each in found] == [("D", False), ("C", False), ("A", True)]


def test_a_change_in_one_tab_does_not_undo_that_of_another(tmp_path):
    model_id = Store(tmp_path).create(quiz(), "Made").id
    one, other = Store(tmp_path).sittings(model_id), Store(tmp_path).sittings(model_id)
    one.add(sitting("abc"))
    assert names_in(other) == [["a", "b", "c"]]
    one.change(without("a"))
    other.change(without("b"))
    assert names_in(one) == [["c"]]
    one.change(without("c"))
    assert names_in(other) == []


def test_no_byte_of_an_erased_name_stays_in_the_folder(tmp_path):
    """Rows of many sizes come and go. With this seed, and no padding, SQLite leaves a copy of one."""
    rng, store = random.Random(23), Store(tmp_path)
    model_id, kept = store.create(quiz(), "Made").id, []

    def names_on_disk():
        return set(re.findall(rb"Zuleika-\d+-\d+\.", b"".join(map(Path.read_bytes, tmp_path.iterdir()))))

    sittings = store.sittings(model_id)
    for step in range(120):
        if rng.random() < 0.55 or not kept:
            kept.append([f"Zuleika-{step}-{at}." for at in range(rng.choice([1, 2, 3, 5, 12, 30]))])
            sittings.add(sitting(kept[-1]))
        else:
            names = kept.pop(rng.randrange(len(kept)))
            new = rng.choice([[], [], names[1:], [*names[1:], *(f"Zuleika-{step}-{at}." for at in range(9))]])
            sittings.change(partial(with_names, names[0], new))
            kept += [new] * bool(new)
            assert names_on_disk() <= {name.encode() for each in kept for name in each}
    assert names_on_disk()
    store.delete(model_id)
    assert not names_on_disk()


def test_nothing_is_kept_for_a_model_that_is_gone(tmp_path):
    store = Store(tmp_path)
    store.delete(model_id := store.create(quiz(), "Made").id)
    with pytest.raises(StorageError, match="deleted"):
        store.sittings(model_id).add(sitting(["Zuleika"]))
    assert b"Zuleika" not in store.path.read_bytes()


def test_a_changed_mark_on_disk_is_noticed(tmp_path):
    store = Store(tmp_path)
    store.sittings(model_id := store.create(quiz(), "Made").id).add(sitting("a"))
    with closing(sqlite3.connect(store.path)) as connection, connection:
        connection.execute("UPDATE sittings SET document = replace(document, '[1,null]', '[0,null]')")
    store = Store(tmp_path)
    assert store.sittings(model_id).all() == []
    assert "damaged" in store.problem


@pytest.mark.parametrize("version", ["version1", "version2", "version3"])
def test_an_older_database_can_keep_a_class(tmp_path, version):
    shutil.copy(FIXTURES / version / "models.sqlite3", tmp_path)
    store = Store(tmp_path)
    store.sittings(model_id := store.recent()[0].id).add(sitting("ab"))
    assert names_in(Store(tmp_path).sittings(model_id)) == [["a", "b"]]


def test_classes_that_were_kept_with_schema_3_open_whole(tmp_path):
    shutil.copy(FIXTURES / "schema3" / "models.sqlite3", tmp_path)
    store = Store(tmp_path)
    (first, test, _), (second, _, is_own) = store.sittings(store.recent()[0].id).all()
    assert (test.name, first.day, second.day, is_own) == ("One", date(2026, 3, 1), date(2026, 3, 2), True)
    assert [(each.name, each.class_name, each.marks) for each in first.learners] == [("Zoë", "7B", (1, None))]
    assert first.questions == (KeptQuestion(id="q1", label="First", marks=3, is_left_out=True),)
    assert first.marking.model_dump(exclude_defaults=True) == {
        **{"pass_mark": 0.5, "blank": "wrong", "key": {"q1": "B"}},
        **{"full": {"q1": 2.5}, "best_marks": {"q2": 4}},
    }
    assert (first.is_calibrated, second.matches) == (
        False,
        ((second.learners[0].id, first.learners[0].id, True),),
    )
