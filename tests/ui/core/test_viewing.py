import pytest

from noisygate.analysis import simulation
from noisygate.analysis.typical_learners import Typical
from noisygate.formats.exports import EXPORTS
from noisygate.store import Store
from noisygate.ui import inbox
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.review.review import simulation_of
from noisygate.ui.features.sensitivity.commands import start_somewhere
from testbed.oracles import build
from tests.models import equations
from tests.ui.user import outbox


def visiting(model, folder):
    visit = Visit(Store(folder), is_shared=False)
    visit.arrive("learner", visit.create(model, "Made for a test"))
    return visit


@pytest.fixture
def visit(tmp_path):
    return visiting(equations(), tmp_path)


def run(visit, do, **fields):
    """The view after one command."""
    message = {"number": visit.received + 1, "model": visit.workspace.saved.id, "seen": None}
    inbox.receive(visit, {"client": "tab", "messages": [message | {"command": {"do": do, **fields}}]})
    return visit.workspace.view


def test_a_target_comes_as_the_text_of_its_field_and_may_be_cleared(visit):
    targets = [run(visit, "view", changes={"target": text}).target for text in ("72.5", "0", "")]
    assert (targets, visit.replies) == ([72.5, 0, None], [])


def test_a_share_out_of_reach_is_kept_and_explained_once(visit):
    for command, fields in [
        ("fill_sheet", {"entries": [{"id": "1", "share": 0.1}]}),
        ("edit", {"edit": {"op": "set_value", "parameter": {}, "value": 0.5}}),
    ]:
        inbox.receive(
            visit, outbox(visit.workspace.saved.id, {"do": command, **fields}, first=visit.received + 1)
        )
    [reply] = visit.replies
    assert "10 of 100 cannot be reached: numbers that were set by hand allow no fewer than" in reply.text
    assert visit.workspace.model.question("1").share == 0.1


def test_whole_sets_of_answers_replace_those_before(visit):
    run(visit, "view", changes={"answers": {"2b": True}})
    assert run(visit, "mark_all", right=True).answers == {"1": True, "2": 2}
    assert run(visit, "mark_all", right=False).answers == {"1": False, "2": 0}
    view = run(visit, "try_typical", learner={"lacks": "factorise"})
    assert (view.typical, view.skill, view.answers["2"]) == (Typical(lacks="factorise"), "factorise", 2)
    view = run(visit, "try_alone", question="2", answer=0, skill="formula")
    assert (view.typical, view.skill, view.answers) == (None, "formula", {"2": 0})
    assert run(visit, "mark_all", right=None).answers == {}


def test_sensitivity_chooses_answers_only_until_the_user_has(visit):
    start_somewhere(visit.workspace)
    assert visit.workspace.view.answers.keys() == {"1", "2"}
    run(visit, "mark_all", right=None)
    start_somewhere(visit.workspace)
    assert visit.workspace.view.answers == {}


def test_where_a_whole_test_needs_sampling_it_starts_from_one_answer(tmp_path):
    skills = {f"s{number}": 0.5 for number in range(30)}
    questions = {f"q{number}": ("or", 0.1, dict.fromkeys(skills, 0.7)) for number in range(30)}
    workspace = visiting(build(skills, questions), tmp_path).workspace
    start_somewhere(workspace)
    assert workspace.view.answers == {"q0": True}


def test_the_report_reuses_the_reviews_simulation_until_the_model_changes(visit, monkeypatch):
    def report():
        run(visit, "download", what="report")
        return visit.replies[-1].file.data.decode()

    monkeypatch.setattr(simulation, "LEARNERS", 50)
    simulation_of(visit.workspace)
    monkeypatch.setattr(simulation, "LEARNERS", 60)
    assert "from 50 simulated learners" in report()
    run(visit, "edit", edit={"op": "set_value", "parameter": {"skill": "formula"}, "value": 0.4})
    assert "from 60 simulated learners" in report()


def test_formats_with_one_ending_each_give_their_own_file(visit):
    for export in (each for each in EXPORTS if each.ending == ".xdsl"):
        run(visit, "download", what=export.key)
        assert visit.replies[-1].file.data == export.write(visit.workspace.model)
    assert len({reply.file.data for reply in visit.replies}) == 2
