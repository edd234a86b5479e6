"""Whole tests, from a blank model to an export, in few interactions and with little to read."""

import numpy as np
import pytest
from playwright.sync_api import expect

from noisygate.examples import EXAMPLES
from noisygate.inference import draw_learners
from noisygate.model.judgements import asked_about, completion
from noisygate.model.structure import prerequisites
from testbed.tab import centre
from tests.browser.test_long_test import assert_skills_in_view
from tests.elicitation.population import chance, profiles

MOST_INTERACTIONS = 150
# The page counts for itself: every click, every paste, and every key that is not part of a value.
COUNT = """() => {
    const isCounting = 'interactions' in window;
    window.interactions = 0;
    if (isCounting) return;
    const count = () => { window.interactions += 1; };
    const isPartOfValue = (event) => event.key.length === 1 && event.target.matches('input[type=text]');
    const isPartOfPaste = (event) => event.ctrlKey || event.metaKey;
    addEventListener('pointerdown', count, true);
    addEventListener('paste', count, true);
    addEventListener('keydown', (event) => isPartOfValue(event) || isPartOfPaste(event) || count(), true);
}"""
CONTROLS_IN_VIEW = """() =>
    [...document.querySelectorAll('a[href], button, input, select, textarea, summary')]
    .filter((one) => one.checkVisibility({ visibilityProperty: true, opacityProperty: true }))
    .filter((one) => one.getBoundingClientRect().top < innerHeight)
    .length"""
TO_CHOOSE_A_FILE = 3


def counted(tab):
    """Since the last call."""
    return tab.settle().page.evaluate("[window.interactions, (window.interactions = 0)][0]")


def choose(tab, label, option):
    """Playwright chooses without a pointer, where a user opens the list and then picks."""
    tab.choose(label, option).page.evaluate("window.interactions += 2")


def draw_names(tab, skills, questions):
    tab.home().page.evaluate(COUNT)
    tab.press("Blank model", exact=False)
    for kind, names in [("Skill", skills), ("Question", questions)]:
        tab.press(f"+ {kind}").paste("\n".join(names))


def overall_shares(model):
    everyone = list(profiles(model))
    skills = [sum(weight for has, weight in everyone if has[skill.id]) for skill in model.reported_skills]
    return skills + [sum(weight * chance(each, has) for has, weight in everyone) for each in model.questions]


def structure(model):
    return [
        (each.label, each.gate, {model.skill(link.skill).label for link in each.links})
        for each in model.questions
    ]


def test_forty_questions_get_their_numbers(tab):
    wanted = next(each for each in EXAMPLES if each.key == "mechanics").load()
    counts = [round(100 * share) for share in overall_shares(wanted)]
    numbers = {skill.id: str(number) for number, skill in enumerate(wanted.skills, 1)}
    draw_names(tab, *([node.label for node in nodes] for nodes in (wanted.skills, wanted.questions)))
    needs = tab.page.get_by_label("Needs skills")
    needs.click()
    for question in wanted.questions:
        if question.gate == "or":
            tab.settle().press("OR any one skill will do")
            needs.click()
        tab.keys.type(" ".join(numbers[link.skill] for link in question.links) + "\n")
    expect(tab.toast).to_contain_text("That was the last question")
    expect(tab.node("q40")).to_be_in_viewport(ratio=1)
    assert_skills_in_view(tab)

    tab.settle().page.get_by_role("application").press("Escape")
    tab.press("Next: give 52 numbers").keys.type("".join(f"{count}\n" for count in counts))
    expect(tab.part("sheet_heading")).to_contain_text("52 of 52 given")
    model = tab.press("As in a real class").exported()

    assert 92 < counted(tab) <= MOST_INTERACTIONS
    assert structure(model) == structure(wanted)
    assert not [
        each for node in model.nodes for each in asked_about(model, node) if model.setting(each).is_default
    ]
    assert overall_shares(model) == pytest.approx([count / 100 for count in counts], abs=1e-9)


def test_the_net_of_the_paper_goes_from_blank_to_curves_and_json(tab):
    wanted = EXAMPLES[0].load()
    draw_names(tab, *([node.label for node in nodes] for nodes in (wanted.skills, wanted.questions)))
    in_view = []
    for step in (
        lambda: tab.tick("Finger multiplication"),
        lambda: tab.tick("Long multiplication"),
        lambda: tab.press("OR any one skill will do"),
        lambda: tab.select("q2"),
        lambda: tab.tick("Long multiplication"),
        lambda: tab.press("OR any one skill will do"),
        lambda: tab.slide(0.3),
    ):
        in_view.append(step().page.evaluate(CONTROLS_IN_VIEW))
    assert set(tab.curves()) >= {"If right", "If wrong"}
    model = tab.exported()

    assert counted(tab) <= 15
    assert max(in_view) <= 35
    assert structure(model) == structure(wanted)
    assert model.link("q2", "s2").lambda_ == 0.3
    expect(tab.node("q1").locator(".badge")).to_have_text("OR")
    expect(tab.node("q2").locator(".badge")).to_be_hidden()


def test_a_test_with_choices_marks_prerequisites_and_alternatives(tab):
    typed_marks, endings = {23: 3, 24: 4}, {25: " [2 marks]"}
    needs = {number: sorted({number % 8 + 1, 3 * number % 8 + 1}) for number in range(1, 26)}
    names = [f"{number}. Work it out{endings.get(number, '')}" for number in needs]
    draw_names(tab, [f"Skill {letter}" for letter in "ABCDEFGH"], names)

    tab.press("Matrix").drag(centre(tab.cell(0, -4)), centre(tab.cell(9, -4)))
    choose(tab, "Kind of question", "4 options")
    tab.press("Canvas").link("s1", "s2")
    tab.link("s2", "s3")
    tab.select("q1")
    tab.keys.type("".join(" ".join(map(str, skills)) + "\n" for skills in needs.values()))
    tab.settle().press("Either of…").press("Make alternatives")
    so_far = counted(tab)
    for number, count in typed_marks.items():
        tab.select(f"q{number}").page.get_by_label("Marks", exact=True).click()
        tab.keys.type(f"{count}\n")
    for_marks = counted(tab) * 3 / 2  # As if the third question's marks had been typed too.

    tab.go("Numbers")
    expect(tab.page.get_by_label("Share for Skill A")).to_be_focused()
    tab.keys.type("90\n70\n50\n" + "most\n" * 5 + "medium\n" * 22 + "1.5\n2 of 4\n50%\n")
    model = tab.settle().press("As in a real class").exported()

    for_numbers = counted(tab)
    answers = (
        draw_learners(model, 30, np.random.default_rng(1)).table().astype(int).rename(index="L{}".format)
    )
    tab.go("Classes").upload("class.csv", answers.rename_axis("learner").to_csv().encode())
    expect(tab.part("class_groups").get_by_role("heading", level=1)).to_contain_text("Teach “Skill")

    assert for_marks <= 9
    assert so_far + for_marks + counted(tab) + TO_CHOOSE_A_FILE <= 60
    assert for_numbers <= 40
    assert not completion(model).waiting
    worths = {whole.id: (len(whole.steps), whole.share) for whole in model.graded}
    assert worths == {"q23": (3, 0.5), "q24": (4, 0.5), "q25": (2, 0.5)}
    assert [question.options for question in model.questions[:11]] == [4] * 10 + [None]
    assert [skill.id for skill in model.skills if prerequisites(model, skill)] == ["s2", "s3", "either1"]
    for number, skills in list(needs.items())[:22]:
        assert [link.skill for link in model.question(f"q{number}").links] == [f"s{one}" for one in skills]
    assert [link.skill for link in model.question("q25b").links] == ["either1"]
