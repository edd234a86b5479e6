"""Every view, drawn by the real pages without a browser."""

import re
from pathlib import Path

import pytest

import noisygate as ng
from noisygate.examples import EXAMPLES
from noisygate.model.edits import Move, Rename, SetValue
from noisygate.model.words import full_label
from noisygate.ui.core import jobs
from noisygate.ui.navigation import TITLES
from testbed.oracles import build
from testbed.server import ROOT
from tests.models import equations, quiz
from tests.ui.user import FirstSight, User

MAIN_PARTS = {
    "start": {"welcome", "library"},
    "draw": {"editor"},
    "interview": {"sheet_heading", "skill_sheet"},
    "learner": {"answers", "posteriors", "controls", "chart"},
    "sensitivity": {"answers", "posteriors", "controls", "chart"},
    "class": {"class_summary", "class_groups", "class_skills"},
    "review": {"findings", "simulation"},
    "compare": {"ask_colleague"},
    "update": {"update_summary", "opinions", "drawing_checks"},
    "progress": {"progress_heading"},
    "export": {"exports"},
    "history": {"history"},
}


def with_class(folder, model):
    user = User(folder, model)
    user.do("simulate_class")
    return user


@pytest.mark.parametrize("page", TITLES)
def test_every_page_draws_its_parts_in_well_formed_markup(page, draw, tmp_path):
    parts = draw(with_class(tmp_path, equations("any")), page)
    assert MAIN_PARTS[page] <= parts.keys()
    text = " ".join(FirstSight(props.get("html", "")).text for props in parts.values())
    assert not re.search(r"\b(None|nan|bits?|posterior|floor|auxiliary)\b", text)


@pytest.mark.parametrize("page", TITLES)
def test_every_page_draws_for_a_blank_model(page, draw, tmp_path):
    parts = draw(User(tmp_path, build({}, {})), page)
    assert any(FirstSight(props.get("html", "")).text.strip() for props in parts.values())


@pytest.mark.parametrize(
    ("page", "command", "part"),
    [
        ("draw", {"command": "view", "changes": {"selected": {"skill": "expand"}}}, "inspector"),
        ("interview", {"command": "view", "changes": {"step": "expand"}}, "step"),
        ("sensitivity", {"command": "view", "changes": {"shows_overview": True}}, "overview"),
        ("sensitivity", {"command": "view", "changes": {"shows_every_number": True}}, "tornado"),
        ("sensitivity", {"command": "try_learner", "row": 0}, "posteriors"),
        ("class", {"command": "look_at_class", "tab": "learners"}, "class_learners"),
        ("class", {"command": "look_at_class", "tab": "questions"}, "class_questions"),
        (
            "class",
            {"command": "arrange_table", "upload": "class", "option": "table", "value": "shown"},
            "table_roles",
        ),
        ("class", {"command": "forget_class"}, "class_start"),
    ],
)
def test_each_view_within_a_page_is_drawn(page, command, part, draw, tmp_path):
    user = with_class(tmp_path, equations())
    assert user.do(**command) == []
    assert FirstSight(draw(user, page)[part]["html"]).text.strip()


@pytest.mark.parametrize("page", ["start", "draw", "interview", "sensitivity", "class"])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_a_place_has_few_words_of_our_own_and_whole_percentages(page, example, draw, tmp_path):
    model = example.load()
    parts = draw(with_class(tmp_path, model), page)
    sights = [FirstSight(props.get("html", "")) for key, props in parts.items() if key != "library"]
    text = " ".join(sight.text for sight in sights)
    labels = {label for node in model.nodes for label in (node.label, full_label(model, node))}
    for label in sorted(labels | {item.label for item in model.items}, key=len, reverse=True):
        text = text.replace(label, "")
    text = re.sub(r"Learner \d+", "", text)
    assert len(re.findall(r"[^\W\d]{2,}", text)) < 150
    assert not re.search(r"\d\.\d+%|General ability", text)
    assert sum("primary" in style for sight in sights for style in sight.buttons) <= 1


@pytest.mark.parametrize(
    ("page", "calculations"),
    [
        ("sensitivity", {"Weighing the answers", "Finding the answers that mattered"}),
        ("class", {"Calibrating to the class", "Scoring the class"}),
        ("review", {"Simulating the test"}),
    ],
)
def test_moving_or_renaming_a_node_restarts_no_calculation(page, calculations, draw, tmp_path, monkeypatch):
    user, started = with_class(tmp_path, quiz()), []
    job = jobs.Job
    monkeypatch.setattr(jobs, "Job", lambda name, *rest: started.append(name) or job(name, *rest))

    def started_by(*edits):
        started.clear()
        for edit in edits:
            user.saved.apply(edit)
        return draw(user, page), set(started)

    assert calculations <= started_by()[1]
    assert started_by(Move(positions={"add": (5, 500)}))[1] == set()
    parts, rewording = started_by(Rename(id="add", label="Summing up"))
    assert "Summing up" in str(parts)
    assert not rewording & calculations
    assert calculations <= started_by(SetValue(parameter=ng.Prior("add"), value=0.3))[1]


def test_no_two_templates_have_one_name():
    names = [path.name for path in Path(ROOT, "noisygate", "ui").rglob("*.html")]
    assert len(names) == len(set(names)) > 0
