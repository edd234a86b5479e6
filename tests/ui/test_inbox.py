import re
from importlib.resources import files

import pytest

from noisygate import Prior
from noisygate.store import Store
from noisygate.ui import inbox
from noisygate.ui.core.visit import Visit
from tests.models import quiz
from tests.ui.user import outbox


@pytest.fixture
def visit(tmp_path):
    visit = Visit(Store(tmp_path), is_shared=False)
    visit.arrive("draw", visit.create(quiz(), "Made for a test"))
    return visit


def edit(op, **fields):
    return {"do": "edit", "edit": {"op": op, **fields}}


def set_prior(value):
    return edit("set_value", parameter={"skill": "add"}, value=value)


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (set_prior(1.4), "prior is 1.4, and must be between 0 and 1"),
        (set_prior(float("nan")), "prior is NaN"),
        (set_prior("0.5"), "not understood"),
        (edit("add_link", question="add", skill="q1"), "is a question, not a skill"),
        (edit("rename", id="q1", label="x" * 1001), "the limit is 1,000"),
        (edit("rename", id="q1", label="\ud800"), "valid Unicode"),
        (edit("move", positions={"q1": [1e300, 0]}), "a point on the canvas"),
        ({"do": "view", "changes": {"spread": 500}}, "not understood"),
        ({"do": "view", "changes": {"self": 1}}, "not understood"),
        ({"do": "view", "changes": {"answers": {"q1": "maybe"}}}, "not understood"),
        ({"do": "download", "what": "../models.sqlite3"}, "no such format"),
        ({"do": "try_learner", "row": 0}, "Upload them again"),
        ({"do": "open", "id": "../elsewhere"}, "not here"),
        ({"do": "dance"}, "not understood"),
        (None, "not understood"),
    ],
)
def test_a_bad_command_is_refused_and_the_next_one_still_runs(visit, command, reason):
    inbox.receive(visit, outbox(visit.workspace.saved.id, command, set_prior(0.25)))
    [reply] = visit.replies
    assert reply.is_warning
    assert reason.lower() in reply.text.lower()
    assert [step.summary for step in visit.workspace.saved.history()][:-1] == [
        "Changed the prior of “add” from 70% to 25%"
    ]


def test_commands_sent_again_to_a_restarted_server_count_once(visit, tmp_path):
    model_id = visit.workspace.saved.id
    sent = outbox(model_id, set_prior(0.1), set_prior(0.2), {"do": "undo"})
    for receiver in (visit, visit, Visit(Store(tmp_path), is_shared=False)):
        inbox.receive(receiver, sent)
        assert (receiver.received, receiver.find(model_id).model.skill("add").prior) == (3, 0.1)


def test_a_late_edit_goes_to_the_model_that_it_was_made_on(visit):
    first = visit.workspace.saved.id
    visit.arrive("draw", visit.create(quiz(), "Another"))
    inbox.receive(visit, outbox(first, set_prior(0.1)))
    assert [workspace.model.skill("add").prior for workspace in (visit.find(first), visit.workspace)] == [
        0.1,
        0.7,
    ]


def test_the_view_forgets_what_is_deleted(visit):
    visit.workspace.look(selected=Prior("add"), skill="add", learner="L1", answers={"q1": True, "q2": False})
    inbox.receive(visit, outbox(visit.workspace.saved.id, edit("delete", nodes=["add", "q1"])))
    visit.arrive("draw", visit.workspace.saved.id)
    view = visit.workspace.view
    assert (view.selected, view.skill, view.answers, view.learner) == (None, "carry", {"q2": False}, "")


def test_a_reply_is_repeated_until_it_is_heard(visit):
    sent = outbox(visit.workspace.saved.id, {"do": "download", "what": "json"})
    for heard, waiting in [({}, 1), ({"an earlier visit": 7}, 1), ({visit.name: 1}, 0)]:
        inbox.receive(visit, sent | {"heard": heard})
        assert len(visit.replies) == waiting


_LEAVE_THE_OPEN_MODEL_ALONE = """
    arrange_table ask_colleague cancel_work choose compare_with_model compare_with_step create delete download
    download_scores drop_upload duplicate forget_class look_at_class mark_all
    move_on open open_upload prepare_comparison reopen_differences resume_work search_library
    set_full set_key show_difference show_proposal sort_class start_from_class stop_comparing
    tick_difference tick_proposal simulate_class
    download_progress export_class look_at_progress name_class new_test open_sitting read_every_sheet
    remove_file show_file
    try_alone try_learner try_typical view
"""


def test_the_browser_knows_of_each_command_whether_it_is_work_to_save():
    script = (files("noisygate.ui") / "core" / "browser" / "outbox.js").read_text(encoding="utf-8")
    changes = re.findall(r'"(\w+)"', script.partition("const CHANGES")[2].partition(";")[0])
    commands = inbox._COMMANDS.json_schema()["discriminator"]["mapping"]
    assert sorted([*changes, *_LEAVE_THE_OPEN_MODEL_ALONE.split()]) == sorted(commands)
