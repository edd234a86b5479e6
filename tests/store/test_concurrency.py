import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from noisygate.model import Model
from noisygate.model.edits import AddSkill, RenameModel
from noisygate.store import ConflictError, Store, conflicts, database
from tests.store.support import from_disk, start_child

EDITORS, EDITS = 20, 5


def skill_ids(handle):
    return [skill.id for skill in handle.model.skills]


@pytest.fixture
def blank(store):
    return store.create(Model.blank(), "Started")


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 60)


@pytest.mark.slow
def test_every_acknowledged_edit_survives_a_kill(home, blank):
    rng = random.Random(0)
    for _ in range(6):
        with start_child("add_skills", home, blank.id, "writer") as writer:
            lines = [writer.stdout.readline() for _ in range(5)]
            time.sleep(rng.uniform(0, 0.02))
            writer.kill()
            acknowledged = int("".join([*lines, writer.stdout.read()]).split()[-1])
        found = from_disk(home, blank)
        received = found.last_received("writer")
        assert acknowledged <= received <= acknowledged + 1
        assert skill_ids(found) == [f"writer-{number}" for number in range(1, received + 1)]
        assert found.save_problem is None


@pytest.mark.slow
def test_editors_of_one_model_lose_nothing_and_editors_of_their_own_cross_nothing(home, store, blank):
    def edit(editor):
        shared, own = store.open(blank.id), store.create(Model.blank(), "Started")
        ids = [f"{editor}-{number}" for number in range(EDITS)]
        for skill in ids:
            for tab in (shared, own):
                tab.apply(AddSkill(id=skill))
                assert tab.save_problem is None
        return own, ids

    with ThreadPoolExecutor(EDITORS) as pool:
        outcomes = list(pool.map(edit, range(EDITORS)))
    for own, ids in outcomes:
        assert skill_ids(from_disk(home, own)) == ids
    assert sorted(skill_ids(from_disk(home, blank))) == sorted(skill for _, ids in outcomes for skill in ids)


@pytest.mark.parametrize("share_a_store", [True, False])
def test_of_rivals_for_one_value_exactly_one_wins_and_the_rest_are_told(home, store, blank, share_a_store):
    tabs = [(store if share_a_store else Store(home)).open(blank.id) for _ in range(EDITORS)]

    def rename(editor):
        try:
            tabs[editor].apply(RenameModel(name=str(editor)))
        except ConflictError:
            return []
        return [str(editor)]

    with ThreadPoolExecutor(EDITORS) as pool:
        winners = [name for names in pool.map(rename, range(EDITORS)) for name in names]
    assert winners == [from_disk(home, blank).model.name]


def test_stores_that_start_together_set_up_one_database(home):
    with ThreadPoolExecutor(8) as pool:
        tabs = list(pool.map(lambda _: Store(home).create(Model.blank(), "Started"), range(8)))
    assert {summary.id for summary in Store(home).recent()} == {tab.id for tab in tabs}


@pytest.mark.slow
def test_processes_share_a_model(home, blank):
    with ExitStack() as stack:
        writers = [stack.enter_context(start_child("add_skills", home, blank.id, name, 20)) for name in "abc"]
        assert [writer.wait() for writer in writers] == [0, 0, 0]
    assert set(skill_ids(from_disk(home, blank))) == {f"{name}-{n}" for name in "abc" for n in range(1, 21)}


def test_an_edit_is_worked_out_while_others_can_use_the_database(tmp_path, monkeypatch):
    store = Store(tmp_path)
    mine, theirs = (store.create(Model.blank(), "Made for a test") for _ in range(2))
    work_out, others = conflicts.apply_on_latest, []

    def work_out_slowly(timeline, edit, missed):
        if edit.id == "mine":
            others.append(threading.Thread(target=theirs.apply, args=[AddSkill(id="theirs")]))
            others[-1].start()
            others[-1].join(20)
            assert not others[-1].is_alive()
        return work_out(timeline, edit, missed)

    monkeypatch.setattr(conflicts, "apply_on_latest", work_out_slowly)
    mine.apply(AddSkill(id="mine"))
    assert len(others) == 1
    saved = [Store(tmp_path).open(each.id).model.skills[0].id for each in (mine, theirs)]
    assert saved == ["mine", "theirs"]
