"""Reading a model from a file or a pasted table."""

import pytest

from tests.ui.screen import of_class, texts

BLUEPRINT = b"Question,Marks,Week,add,carry\nQ1,1,1,1,0\ntrial,1,0,1,0\nQ2,2,soon,1,1\n"


def test_a_faulty_file_gets_every_problem_and_opens_nothing(screen):
    text = b"""{"format": "noisygate", "version": 1, "skills": [{"id": "long", "prior": NaN}],
        "questions": [{"id": "q3", "gate": "or", "links": [{"skill": "long", "lambda": 1.4}]}]}"""
    [alert] = texts(screen.visit().upload("bad.json", text).part("reading").iterfind(".//*[@role='alert']"))
    assert "question q3, link to 'long': lambda is 1.4, and must be between 0 and 1" in alert
    assert "prior is NaN" in alert
    assert screen.model_id is None
    assert "welcome" in screen.press("Cancel").props


def test_a_pasted_table_of_numbers_is_asked_about_and_previewed(screen):
    def links_after(choice):
        screen.use(screen.part("reading").findall(".//input")[choice])
        return texts(of_class(screen.part("preview"), "linked"))

    assert "Open this model" not in screen.visit().paste("\tadd\tcarry\nq1\t0,9\t\nq2\t0,8\t0,7\n").text()
    assert links_after(-1) == ["λ 0.9", "λ 0.8", "λ 0.7"]
    assert links_after(0) == ["λ 0.1", "λ 0.2", "λ 0.3"]
    assert screen.press("Open this model").model.link("q2", "carry").lambda_ == pytest.approx(0.3)


def test_a_table_that_cannot_be_read_is_put_right_by_choosing_roles(screen):
    assert "“soon” is not understood" in screen.visit().upload("blueprint.csv", BLUEPRINT).text("reading")
    assert screen.field("Role of column B").find("option[@selected]").get("value") == "B=ignore"
    for place, role in {"column C": "Left out", "row 3": "Left out", "column B": "Marks"}.items():
        screen.choose(f"Role of {place}", role)
    assert "mark 2 of “Q2”" in screen.text("preview")
    model = screen.press("Open this model").model
    assert ([item.id for item in model.items], len(model.item("Q2").steps)) == (["Q1", "Q2"], 2)
    assert [skill.id for skill in model.skills] == ["add", "carry"]
    assert "each mark as a question of its own" in screen.go("Export").text("exports")


def test_a_table_can_be_turned(screen):
    screen.visit().upload("grid.csv", b",one,two\nadd,x,x\ncarry,,x\n")
    assert "shown turned" in screen.type("What the rows are", "skills").text("table_roles")
    assert [each.id for each in screen.press("Open this model").model.questions] == ["one", "two"]
