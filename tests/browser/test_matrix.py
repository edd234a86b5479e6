import pytest
from playwright.sync_api import expect

from noisygate import Floor, Lambda, Prior
from noisygate.elicitation.working_out import revise
from noisygate.layout import positions
from noisygate.model.edits import AddLink, Move, SetValue, apply
from testbed.oracles import brute_force, build
from testbed.tab import centre
from tests.models import equations, quiz


def lambdas(model):
    return {(each.id, link.skill): link.lambda_ for each in model.questions for link in each.links}


def dense():
    skills = {f"s{n}": 0.5 for n in range(9)}
    return build(
        skills, {f"q{n}": ("or", 0.1, dict.fromkeys(list(skills)[n % 9 :], 0.2)) for n in range(108)}
    )


def test_every_edit_typed_down_a_column_lands(tab):
    tab.load(quiz()).press("Matrix").cell(0, 0).click()
    tab.keys.type("0.11\n0.12\n0.13\n0,14\n")
    model = tab.saved()
    assert [model.link(f"q{n}", "add").lambda_ for n in (1, 2, 3, 4)] == [0.11, 0.12, 0.13, 0.14]


def test_several_cells_are_set_linked_and_unlinked_at_once(tab):
    tab.load(quiz()).press("Matrix")
    tab.drag(centre(tab.cell(0, 1)), centre(tab.cell(2, 2)))
    tab.page.get_by_label("Set selected to").fill("0.6")
    block = {("q1", "carry"), ("q2", "carry"), ("q2", "times"), ("q3", "times")}
    assert lambdas(tab.press("Set").saved()) == lambdas(quiz()) | dict.fromkeys(block, 0.6)
    block |= {("q1", "times"), ("q3", "carry")}
    assert set(lambdas(tab.press("Link").saved())) == set(lambdas(quiz())) | block
    assert set(lambdas(tab.press("Delete").saved())) == set(lambdas(quiz())) - block
    assert lambdas(tab.press("Undo").press("Undo").press("Undo").saved()) == lambdas(quiz())


def test_gates_leaks_priors_and_names_are_edited_by_keyboard(tab):
    tab.load(quiz()).press("Matrix")
    for key in ("ArrowDown", "ArrowRight", "Shift+ArrowDown", "Space", "ArrowRight"):
        tab.keys.press(key)
    tab.keys.type("30\n")
    tab.cell(-1, 1).click()
    tab.keys.type("0.9\n")
    expect(tab.toast).to_contain_text("mean 90% or 0.9%?")
    tab.press("90%").cell(0, 0).click()
    tab.keys.type("7\n")
    expect(tab.toast).to_contain_text("not a number from 0 to 1")
    tab.keys.type("sDividing\n")
    model = tab.exported()
    assert [question.gate for question in model.questions] == ["or", "or", "and", "or"]
    assert (model.question("q2").leak, model.skill("carry").prior, model.skills[3].label) == (
        0.3,
        0.9,
        "Dividing",
    )
    assert lambdas(model) == lambdas(quiz())


def test_one_link_of_a_dense_model_is_found_and_changed(tab):
    tab.load(dense())
    expect(tab.page.get_by_role("grid")).to_be_visible()
    tab.page.get_by_role("combobox", name="Search skills and questions").fill("q97")
    tab.keys.press("Enter")
    expect(tab.cell(97, 8)).to_be_in_viewport()
    tab.cell(97, 8).click()
    expect(tab.settle().control()).to_have_accessible_name("λ of “s8” → “q97”")
    expect(tab.enter(0.45).cell(97, 8)).to_have_text("0.45")
    assert lambdas(tab.saved()) == lambdas(dense()) | {("q97", "s8"): 0.45}

    tab.press("Canvas").press("Neighbours")
    expect(tab.page.locator(".node .label")).to_have_text(["s7", "s8", "q97"])
    expect(tab.node("s7")).to_be_in_viewport(ratio=1)
    expect(tab.press("Neighbours").page.locator(".node")).to_have_count(117)


def test_search_turns_to_the_right_page_of_a_long_matrix(tab):
    tab.load(build({"s": 0.5}, {f"q{n}": ("or", 0.1, {"s": 0.2}) for n in range(300)}))
    tab.page.get_by_role("combobox", name="Search skills and questions").fill("q290")
    tab.keys.press("Enter")
    expect(tab.page.locator(".matrix .active")).to_have_text("q290")
    expect(tab.page.locator(".pagers")).to_contain_text("questions 241–300 of 300")


def test_every_number_of_a_richer_model_is_shown_and_can_be_set(tab):
    tab.load(equations()).press("Matrix")
    rows = tab.page.locator(".matrix tr").evaluate_all(
        "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent).join('|'))"
    )
    # 0.9 × (0.5 + 0.5 × 0.5) have "expand", and 0.5 × 0.8 × (0.9 + 0.45 × 0.4) have "factorise".
    assert rows == [
        "Question|Gate|Guess|Slip|expand|factorise|formula",
        "Learners who have the skill|68%|43%|50%",
        "Skills, and what each builds on",
        "factorise|AND|80% at best|0||",
        "Questions",
        "1|AND|25%|5%|0.1||",
        "Solve x(x + 4) = 12",
        "Mark 1|AND|0%|5%|0.1||",
        "Mark 2|AND|0%|10%|||",
        "method|λ 0|0% with none||0.3|0.1",
    ]
    expect(tab.page.locator(".of-group .name")).to_have_attribute("data-tag", "2 marks")
    expected = equations()
    for row, column, text, parameter, value in [
        (1, -2, "70", Prior("factorise"), 0.7),
        (1, 0, "0.05", Lambda("factorise", "expand"), 0.05),
        (3, -2, "1/5", Floor("1"), 0.2),
        (6, -2, "10%", Floor("2b"), 0.1),
        (7, -3, "0.15", Lambda("2b", "method"), 0.15),
        (7, -2, "2", Prior("method"), 0.02),
        (7, 2, "0.25", Lambda("method", "formula"), 0.25),
    ]:
        tab.cell(row, column).click()
        tab.keys.type(f"{text}\n")
        expected = apply(expected, SetValue(parameter=parameter, value=value))

    tab.press("Prerequisites").cell(1, 1).dblclick()
    expect(tab.toast).to_contain_text("“expand” → “factorise” → “expand”")
    tab.cell(3, 0).dblclick()
    expected = revise(expected, AddLink(question="formula", skill="expand"))
    assert brute_force(tab.saved(), {}).mastery["formula"] == pytest.approx(0.5)
    assert tab.saved() == apply(expected, Move(positions=positions(equations())))

    tab.cell(-1, 0).click()
    tab.keys.type("55\n")
    assert brute_force(tab.saved(), {}).mastery["expand"] == pytest.approx(0.55)


def test_a_model_too_large_to_draw_whole_is_reached_by_search(tab):
    questions = {f"q{n}": ("or", 0.1, {f"s{(n + k) % 100}": 0.2 for k in range(4)}) for n in range(1500)}
    tab.load(build({f"s{n}": 0.5 for n in range(100)}, questions)).press("Canvas")
    expect(tab.page.locator(".prompt")).to_contain_text("too large to draw whole")
    tab.page.get_by_role("combobox", name="Search skills and questions").fill("q1400")
    tab.keys.press("Enter")
    expect(tab.page.locator(".node .label")).to_have_text(["q1400", "s0", "s1", "s2", "s3"])
