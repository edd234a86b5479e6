import json

import pytest

from noisygate import Floor, Lambda, Leak, Prior
from noisygate.analysis.typical_learners import WEAK
from noisygate.store import Store
from noisygate.ui import inbox
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.compare.state import Comparing, Source
from noisygate.ui.features.uploads.class_upload import ClassUpload
from tests.models import equations, quiz


def visiting(folder, model):
    visit = Visit(Store(folder), is_shared=True)
    visit.arrive("draw", visit.create(model, "Made for a test"))
    return visit


def memento_of(visit):
    return json.loads(visit.memento().model_dump_json())


def send(visit, memento, *commands, to=None):
    model = visit.workspace and visit.workspace.saved.id
    messages = [{"number": n, "model": model, "seen": None, "command": c} for n, c in enumerate(commands, 1)]
    inbox.receive(
        visit, {"client": "tab", "visit": to or visit.name, "memento": memento, "messages": messages}
    )
    visit.arrive("draw", model)


def after(visit):
    """The tab's next visit, before it has heard from the browser."""
    later = Visit(visit.store, is_shared=True)
    later.arrive("draw", visit.workspace.saved.id)
    return later


@pytest.mark.parametrize("number", [Prior("expand"), Leak("1"), Floor("1"), Lambda("factorise", "expand")])
def test_the_view_comes_back_whole(number, tmp_path):
    visit = visiting(tmp_path, equations())
    send(visit, None, {"do": "mark_all", "right": True})
    visit.workspace.look(selected=number, varied=number, typical=WEAK, threshold=60, pages={"answers": 2})
    send(later := after(visit), memento_of(visit))
    assert repr(later.workspace.view) == repr(visit.workspace.view)
    assert later.replies == []


def test_it_names_no_learner_and_a_loss_is_told_until_it_is_made_good(tmp_path):
    visit = visiting(tmp_path, quiz())
    Classroom.of(visit.workspace).load(ClassUpload("Zuleika.csv", b"learner,q1,q2\nZuleika,1,0\n"))
    Comparing.of(visit.workspace).add(Source("file", "Ben", quiz()))
    send(visit, None, {"do": "try_learner", "row": 0})
    earlier = memento_of(visit)
    visit.workspace.look(searches={"learners": "Zuleika"}, threshold=60)
    assert visit.workspace.view.learner == "Zuleika"
    assert "Zuleika" not in visit.memento().model_dump_json()

    send(later := after(visit), earlier, to=visit.name)
    send(later, memento_of(visit))
    assert (later.workspace.view.answers, later.workspace.view.threshold) == ({"q1": True, "q2": False}, 60)
    assert later.workspace.losses == {"class", "comparison"}
    send(later, None, {"do": "simulate_class"})
    assert later.workspace.losses == {"comparison"}


def test_commands_for_an_earlier_visit_are_not_run_and_a_memento_undoes_none(tmp_path):
    visit = visiting(tmp_path, quiz())
    visit.workspace.look(answers={"q1": True})
    mark = {"do": "view", "changes": {"answers": {"q2": False}}}
    send(later := after(visit), memento_of(visit), mark, to=visit.name)
    assert (later.received, later.workspace.view.answers) == (0, {"q1": True})
    own = memento_of(later)
    for memento in (memento_of(visit), memento_of(visit), own):
        send(later, memento, mark)
        assert later.workspace.view.answers == {"q1": True, "q2": False}


def test_other_models_keep_their_places_and_links_through_several_visits(tmp_path):
    visit = visiting(tmp_path, quiz())
    first = visit.workspace.saved.id
    visit.workspace.look(answers={"q1": True})
    visit.arrive("draw", visit.create(equations(), "Made for a test"))
    send(second := after(visit), memento_of(visit))
    send(third := after(second), memento_of(second))
    assert len(third.library()) == 2
    assert third.find(first).view.answers == {"q1": True}


@pytest.mark.parametrize(
    "memento", [7, {"visit": "old"}, {"visit": "old", "links": [], "places": {"a": {"b": 1}}}]
)
def test_a_memento_that_cannot_be_read_holds_up_no_command(memento, tmp_path):
    visit = visiting(tmp_path, quiz())
    send(visit, memento, {"do": "edit", "edit": {"op": "rename", "id": "q1", "label": "Sum"}})
    assert visit.workspace.model.question("q1").label == "Sum"
