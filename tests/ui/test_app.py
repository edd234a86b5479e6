"""What every page has in common: deep links, having nothing to show, and whose models are in reach."""

import re

import pytest

from noisygate import Model
from noisygate.store import Store
from noisygate.ui.navigation import TITLES
from tests.models import quiz

MAIN_PART = {
    "start": "welcome",
    "draw": "editor",
    "interview": "sheet_heading",
    "learner": "posteriors",
    "sensitivity": "chart",
    "class": "class_intro",
    "review": "simulation",
    "compare": "ask_colleague",
    "update": "empty",
    "progress": "progress_heading",
    "export": "exports",
    "history": "history",
}


def set_prior(screen, skill, value):
    return screen.send("edit", edit={"op": "set_value", "parameter": {"skill": skill}, "value": value})


@pytest.mark.parametrize("page", TITLES)
def test_every_page_opens_by_deep_link_on_a_cold_server(page, screen, tmp_path):
    model_id = Store(tmp_path).create(quiz(), "Made for a test").id
    assert MAIN_PART[page] in screen.visit(page, model_id).props
    assert (screen.model_id, screen.model) == (model_id, quiz())


def test_pages_with_nothing_to_show_say_what_to_do(screen):
    screen.visit("sensitivity").press("Go to Start").press("Start a blank model")
    for title in ("Numbers", "Sensitivity", "Classes", "Review"):
        assert "Add the skills" in screen.go(title).press("Go to Draw").text("inspector")


def test_with_a_damaged_database_the_app_says_so_and_goes_on(screen, tmp_path):
    database, rubbish = Store(tmp_path).path, b"not a database " * 500
    database.write_bytes(rubbish)
    set_prior(screen.open(quiz()), "add", 0.2)
    assert "damaged" in screen.props["toolbar"]["saveProblem"]
    assert screen.visit("draw", screen.model_id).model.skill("add").prior == 0.2
    assert database.read_bytes() == rubbish


def test_on_a_shared_server_a_visitor_reaches_only_the_links_they_hold(new_screen, monkeypatch):
    monkeypatch.setenv("NOISYGATE_SHARED", "1")
    owner = new_screen().open(quiz(name="Private exam"))
    visitor = new_screen().open(Model.blank()).go("Start")
    assert len(visitor.part("library").findall(".//li")) == 1
    assert not re.search(f"Private exam|{owner.model_id}", str(visitor.props))
    assert visitor.visit("draw", owner.model_id).model.name == "Private exam"


def test_two_tabs_never_overwrite_each_other_silently(new_screen):
    one = new_screen().open(quiz())
    other = new_screen().visit("draw", one.model_id)
    set_prior(one, "add", 0.1)
    assert "to 10%" in set_prior(other, "add", 0.9).toast
    set_prior(other, "carry", 0.25)
    assert "In another tab: Changed the prior of “carry”" in set_prior(one, "add", 0.15).toast
    assert [skill.prior for skill in other.send("view").model.skills] == [0.15, 0.25, 0.55]


def test_the_history_restores_any_point(screen):
    set_prior(set_prior(screen.open(quiz()), "add", 0.1), "add", 0.2).send("undo")
    set_prior(screen, "add", 0.3).go("History")
    assert screen.press("Restore step 3").model.skill("add").prior == 0.2
    assert screen.send("undo").model.skill("add").prior == 0.3


def test_recent_models_are_renamed_duplicated_opened_and_deleted(screen):
    def rows():
        return screen.part("library").findall(".//li")

    first = screen.open(quiz(name="Before")).model_id
    screen.go("Start").type("Name", "After").press("Duplicate")
    assert [field.get("value") for field in screen.fields("Name")] == ["Copy of After", "After"]
    assert screen.press("Open", within=rows()[0]).model_id != first
    screen.go("Start").press("Delete", within=rows()[1])
    assert [row.get("id") for row in rows()] == [f"model-{screen.model_id}"]
    assert "This link leads to no model" in screen.visit("draw", first).text()
