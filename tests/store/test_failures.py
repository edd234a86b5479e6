"""Each failure here is a real one, met by SQLite or the operating system."""

import gc
import json
import os
import random
import shutil
import sqlite3
import tempfile
import time
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

import pytest

from noisygate import ModelError
from noisygate.model import Prior
from noisygate.model.edits import AddLink, AddSkill, Delete, SetNote
from noisygate.store import ConflictError, StorageError, Store, database, errors, library
from tests.store.support import from_disk, priors, quiz, set_prior, start_child, summaries

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and file modes")
LONG_NOTE = SetNote(parameter=Prior("s0"), note="分" * 5000)


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.01)
    monkeypatch.setattr(database, "_BRIEF_WAIT_SECONDS", 0.001)
    monkeypatch.setattr(library, "RETRY_SECONDS", 3600)


@contextmanager
def full_disk(path):
    connect = sqlite3.connect

    def connect_without_room(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite raises this to the present size.
        return connection

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sqlite3, "connect", connect_without_room)
        yield


@contextmanager
def locked(path):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute("BEGIN EXCLUSIVE")
        yield


@contextmanager
def file_in_place_of_folder(path):
    aside = path.parent.rename(path.parent.with_name("aside"))
    path.parent.touch()
    yield
    path.parent.unlink()
    aside.rename(path.parent)


def overwrite(path, content):
    modified = path.stat().st_mtime_ns
    path.write_bytes(content)
    os.utime(path, ns=(modified, modified + 10**9))  # The clock of a file system is coarse.


@contextmanager
def garbage(path):
    sound = path.read_bytes()
    overwrite(path, b"not a database" * 100)
    yield
    overwrite(path, sound)


@pytest.mark.parametrize(
    ("failure", "reason"),
    [
        (full_disk, errors.FULL),
        (locked, errors.BUSY),
        (file_in_place_of_folder, errors.NO_FOLDER),
        (garbage, errors.DAMAGED),
    ],
    ids=["full", "locked", "no folder", "garbage"],
)
def test_work_goes_on_in_memory_and_is_saved_afterwards(home, store, failure, reason):
    tab = store.create(quiz(), "Started")
    with failure(store.path):
        tab.apply(LONG_NOTE, ("browser", 1))
        tab.apply(set_prior("s1", 0.9), ("browser", 2))
        tab.undo()
        tab.redo()
        tab.restore(2)
        tab.undo(("browser", 3))
        assert tab.save_problem == store.problem == reason
        model_id, model, history = tab.id, tab.model, tab.history()
        del tab
        gc.collect()
        tab = store.open(model_id)
        assert (tab.model, tab.history(), tab.save_problem) == (model, history, reason)
        assert [summary.id for summary in store.recent()] == [model_id]
    assert not tab.refresh()
    assert (tab.save_problem, store.problem) == (None, None)
    saved = from_disk(home, tab)
    assert (saved.model, saved.history(), saved.last_received("browser")) == (model, history, 3)
    assert priors(saved) == [0.5, 0.9, 0.5]


def test_saving_resumes_with_no_tab_open(home, store, tab, monkeypatch):
    monkeypatch.setattr(library, "RETRY_SECONDS", 0.01)
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 10)
    with full_disk(store.path):
        tab.apply(LONG_NOTE)
        time.sleep(0.05)  # Let a few retries fail.
        assert tab.save_problem == errors.FULL
    deadline = time.monotonic() + 30
    while tab.save_problem and time.monotonic() < deadline:
        time.sleep(0.01)
    assert from_disk(home, tab).model == tab.model


def test_a_store_that_never_had_a_folder_still_works(home):
    home.touch()
    store = Store(home)
    assert (store.problem, store.recent(), store.open("A" * 22)) == (errors.NO_FOLDER, [], None)
    kept, dropped = store.create(quiz(), "Kept"), store.create(quiz(), "Dropped")
    store.delete(dropped.id)
    assert store.open(dropped.id) is None
    home.unlink()
    kept.apply(set_prior("s0", 0.9))
    dropped.refresh()
    assert [summary.id for summary in Store(home).recent()] == [kept.id]


def test_a_delete_that_fails_says_so(home, store, tab):
    with locked(store.path), pytest.raises(StorageError, match="Another program"):
        store.delete(tab.id)
    assert store.open(tab.id).model == from_disk(home, tab).model == quiz()


def test_edits_made_after_a_delete_survive_a_refresh_of_the_page(store, tab):
    store.delete(tab.id)
    tab.apply(set_prior("s0", 0.9))
    assert store.open(tab.id).model == tab.model
    store.delete(tab.id)
    assert store.open(tab.id) is None


def run_sql(script):
    def damage(path):
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)
        return path.read_bytes()

    return damage


DAMAGE = {
    "garbage": lambda path: bytes(range(256)) * 64,
    "one byte": lambda path: b"x",
    "header only": lambda path: path.read_bytes()[:100],
    "half": lambda path: path.read_bytes()[: path.stat().st_size // 2],
    "last bytes missing": lambda path: path.read_bytes()[:-10],
    "a page that no edit visits": lambda path: path.read_bytes()[:-4096] + b"\xff" * 4096,
    "another program's": run_sql("PRAGMA application_id = 0"),
    "newer": run_sql("PRAGMA user_version = 99"),
}


@pytest.mark.parametrize("restarted", [False, True], ids=["while running", "before starting"])
@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_file_is_left_untouched(home, store, tab, kind, restarted):
    damaged = DAMAGE[kind](store.path)
    overwrite(store.path, damaged)
    if restarted:
        store = Store(home)
        tab = store.create(quiz(), "Started")
    tab.apply(set_prior("s0", 0.9))
    tab.refresh()
    assert tab.save_problem == store.problem == (errors.NEWER if kind == "newer" else errors.DAMAGED)
    assert [path.read_bytes() for path in home.iterdir()] == [damaged]

    store.path.rename(home / "damaged")
    tab.refresh()
    assert tab.save_problem is None
    assert (from_disk(home, tab).model, from_disk(home, tab).history()) == (tab.model, tab.history())


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.read_bytes().replace(b'"prior":0.625', b'"prior":0.725'),
        lambda path: path.read_bytes().replace(b'"prior":0.625', b'"prior":0.\xff25'),
        run_sql("DELETE FROM revisions WHERE number = 1"),
        run_sql("DELETE FROM revisions"),
        run_sql("UPDATE models SET receipts = '[}'"),
    ],
    ids=["a digit", "not text", "a row", "all rows", "receipts"],
)
def test_damaged_content_is_never_taken_for_the_users_work(home, store, tab, damage):
    tab.apply(set_prior("s0", 0.625))
    damaged = damage(store.path)
    overwrite(store.path, damaged)
    restarted = Store(home)
    assert restarted.open(tab.id) is None
    assert restarted.problem == restarted.create(quiz(), "Started").save_problem == errors.DAMAGED
    assert store.path.read_bytes() == damaged


def test_an_open_model_catches_up_an_older_backup(home, store, tab):
    tab.apply(set_prior("s0", 0.1))
    backup = shutil.copy(store.path, home / "backup")
    tab.apply(set_prior("s1", 0.2))
    tab.apply(set_prior("s2", 0.3))
    Path(backup).replace(store.path)
    tab.refresh()
    assert from_disk(home, tab).history() == tab.history()
    assert priors(from_disk(home, tab)) == [0.1, 0.2, 0.3]


def test_catching_up_keeps_what_another_process_saved_meanwhile(home, store, tab):
    elsewhere = from_disk(home, tab)
    with locked(store.path):
        tab.apply(set_prior("s0", 0.1))
        tab.apply(set_prior("s2", 0.3))
        tab.undo()
    seen = tab.revision
    elsewhere.apply(set_prior("s1", 0.9))
    assert tab.refresh()
    assert elsewhere.refresh()
    assert priors(tab) == priors(elsewhere) == [0.1, 0.9, 0.5]
    assert tab.history() == elsewhere.history()
    assert tab.take_outside_changes() == ["Changed the prior of “s1” from 50% to 90%", summaries(tab)[0]]
    with pytest.raises(ConflictError):
        tab.apply(set_prior("s1", 0.2), seen=seen)
    tab.restore(4)
    assert priors(from_disk(home, tab)) == [0.1, 0.5, 0.3]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (set_prior("s0", 0.1), set_prior("s0", 0.9)),
        (AddLink(question="q1", skill="s0"), Delete(nodes=("s0",))),
    ],
)
def test_unsaved_work_that_clashes_is_set_aside_in_the_history(home, store, tab, ours, theirs):
    elsewhere = from_disk(home, tab)
    with locked(store.path):
        tab.apply(ours)
    unsaved = tab.model
    elsewhere.apply(theirs)
    tab.refresh()
    assert tab.model == from_disk(home, tab).model == elsewhere.model
    assert "restore step 3" in tab.take_outside_changes()[-1]
    tab.restore(3)
    assert from_disk(home, tab).model == unsaved


def do_something(tab, rng):
    skill = f"s{rng.randrange(4)}"
    edits = [
        set_prior(skill, rng.random()),
        AddSkill(id=skill),
        Delete(nodes=(skill,)),
        AddLink(question="q0", skill=skill),
    ]
    actions = [tab.undo, tab.redo, tab.refresh, lambda: tab.restore(rng.choice(tab.history()).number)]
    with suppress(ModelError, ConflictError):
        rng.choice([*actions, *[lambda: tab.apply(rng.choice(edits))] * 4])()


@pytest.mark.parametrize("seed", range(4))
def test_processes_that_often_cannot_save_end_up_alike_with_every_state_kept(home, store, tab, seed):
    rng = random.Random(seed)
    tabs = [each.open(tab.id) for each in (store, Store(home), Store(home)) for _ in range(2)]
    shown = []
    for each in rng.choices(tabs, k=60):
        with locked(store.path) if rng.random() < 0.4 else nullcontext():
            do_something(each, rng)
        shown.append(each.model)
    for each in tabs * 2:
        each.refresh()
    saved = from_disk(home, tab)
    assert all((each.model, each.history()) == (saved.model, saved.history()) for each in tabs)
    restorable = []
    for step in saved.history():
        saved.restore(step.number)
        restorable.append(saved.model)
    assert all(model in restorable for model in shown)


@posix_only
@pytest.mark.slow
def test_a_limit_on_file_size(home, tab):
    with start_child("outgrow_file_size_limit", home, tab.id) as child:
        during, after = json.load(child.stdout)
    assert during in {errors.FULL, errors.DISK_FAULT}
    assert after is None
    tab.refresh()
    assert (tab.model.skill("s0").prior_note, len(tab.history())) == ("c" * 5000, 4)


@posix_only
@pytest.mark.slow
def test_a_read_only_folder():
    # Not under tmp_path, whose parents are closed to the user that the child becomes.
    with tempfile.TemporaryDirectory() as home, start_child("edit_in_read_only_folder", home) as child:
        model_id, *problems = json.load(child.stdout)
        assert problems == [errors.READ_ONLY, errors.READ_ONLY, None]
        assert priors(Store(Path(home)).open(model_id))[0] == 0.9
