import re
from itertools import product

import pytest
from playwright.sync_api import expect

from noisygate import Floor, Lambda, Leak, Prior, next_question
from noisygate.model.edits import SetRange, apply
from noisygate.model.words import parameter_name
from testbed.oracles import brute_force, build, with_value
from testbed.ranges import with_ranges
from tests.models import equations, quiz

ANSWERS = {"q1": True, "q2": False}


def answered(tab, model):
    return tab.open(model).trial().mark("q1", "right").mark("q2", "wrong")


def expect_instead(tab, percent):
    tab.unfold("not what I would").page.get_by_label("The chance that I expect").fill(str(percent))
    tab.keys.press("Enter")
    return tab.settle().part("correction")


def test_a_trial_shows_exact_posteriors_with_reasons_and_changes_nothing(tab):
    truth = brute_force(quiz(), ANSWERS).mastery
    assert answered(tab, quiz()).posteriors() == pytest.approx(truth)
    tab.choose_skill("carry").unfold("What moved")
    shift = truth["carry"] - brute_force(quiz(), {"q1": True}).mastery["carry"]
    expect(tab.part("reasons").get_by_role("listitem").first).to_have_text(
        re.compile(rf"q2\s+−{-100 * shift:.1f}")
    )
    expect(tab.part("ask_next")).to_contain_text(re.compile(r"Ask next:\s+q3"))
    assert tab.press("✓ Right").posteriors() == pytest.approx(
        brute_force(quiz(), ANSWERS | {"q3": True}).mastery
    )
    assert tab.mark("q3", "not asked").posteriors() == pytest.approx(truth)
    expect(tab.page.get_by_role("button", name="Undo")).to_be_disabled()


def test_a_teacher_marks_each_answer_with_one_key_and_is_told_when_to_stop(tab):
    model = build(
        {"a": 0.5, "b": 0.5}, {f"{s}{n}": ("and", 0.1, {s: 0.1 * n}) for s in "ab" for n in (1, 2, 3)}
    )
    tab.open(model).trial()
    answers = {}
    while question := next_question(model, answers):
        expect(tab.part("ask_next")).to_contain_text(f"Ask next: {question}")
        answers[question] = question.startswith("a")
        tab.keys.press(str(int(answers[question])))
        tab.settle()
    assert 2 <= len(answers) < 6
    expect(tab.part("ask_next")).to_contain_text("You can stop")
    assert tab.posteriors() == pytest.approx(brute_force(model, answers).mastery)


def test_impossible_answers_are_named(tab):
    certain = ("and", 0, {"s": 0})
    answered(tab, build({"s": 0.5}, {"q1": certain, "q2": certain, "q3": ("or", 0.1, {"s": 0.5})}))
    expect(tab.mark("q3", "right").part("impossible")).to_contain_text(re.compile("q1.*q2"))
    assert "q3" not in tab.part("impossible").inner_text()
    assert "NaN" not in tab.page.locator("body").inner_text()


def test_the_expected_conclusion_is_applied_in_one_click(tab):
    answered(tab, quiz()).choose_skill("carry")
    offers = expect_instead(tab, 30)
    expect(offers).to_contain_text("Also moves")
    offers.get_by_role("button", name="Apply").nth(1).click()
    expect(offers).to_contain_text("The model now gives that")
    model = tab.exported()
    assert brute_force(model, ANSWERS).mastery["carry"] == pytest.approx(0.3)
    assert sum(model.setting(each) != quiz().setting(each) for each in model.parameters()) == 1


def test_a_conclusion_out_of_reach_gets_the_range_that_is_in_reach(tab):
    proof = ("and", 0.1, {"s": 0})
    answered(tab, build({"s": 0.5}, {"q1": proof, "q2": ("or", 0.1, {"s": 0.5}), "q3": proof})).mark(
        "q3", "right"
    )
    expect(expect_instead(tab, 50)).to_contain_text(
        re.compile("No single change gives that.*from 100.0% to 100.0%")
    )


def test_ranges_give_whiskers_a_verdict_and_advice(tab):
    model = apply(quiz(), SetRange(parameter=Prior("add"), range=(0.2, 0.8)))
    low, high = (
        brute_force(with_value(model, Prior("add"), end), ANSWERS).mastery["add"] for end in (0.2, 0.8)
    )
    expect(answered(tab, model).page.locator("[data-skill=add]")).to_contain_text(f"{low:.0%} to {high:.0%}")
    expect(tab.unfold("Does it hold").part("ranges")).to_contain_text("It depends")
    for typed, problem in [("", "not a number"), ("101", "not a number"), ("0,4", "mean 40% or 0.4%?")]:
        tab.page.get_by_label("Threshold").fill(typed)
        tab.keys.press("Enter")
        expect(tab.part("ranges").get_by_role("alert")).to_contain_text(problem)
    expect(tab.page.get_by_label("Threshold")).to_have_value("80")
    expect(tab.press("40%").page.get_by_label("Threshold")).to_have_value("40")
    expect(tab.part("ranges")).to_contain_text("Has “add” wherever")
    tab.press("Prior of “add”").press("Other numbers")
    expect(tab.part("tornado")).to_contain_text(f"20% gives {low:.1%}")


def test_ranges_on_a_guess_and_a_prerequisite_bound_the_result(tab):
    guess, link = Floor("1"), Lambda("factorise", "expand")
    ranges = {guess: (0.1, 0.5), link: (0, 0.4)}
    model = with_ranges(equations(), ranges)
    corners = [
        brute_force(with_value(with_value(model, guess, one), link, other), {"1": True})
        for one, other in product(*ranges.values())
    ]
    low, *_, high = sorted(corner.mastery["factorise"] for corner in corners)
    row = tab.open(model).trial().mark("1", "right").page.locator("[data-skill=factorise]")
    expect(row).to_contain_text(f"{low:.0%} to {high:.0%}")
    row.click()
    tab.settle().unfold("Does it hold").press("Guess on “1”").press("Other numbers")
    expect(tab.part("tornado")).to_contain_text("10% gives")
    expect(tab.part("chart")).to_contain_text("Bands: what the other ranges allow")


def test_any_number_and_any_skills_are_plotted_under_the_same_answers(tab):
    answered(tab, quiz()).choose_skill("carry").press("Other numbers")
    tab.choose("Skill or question to vary", "q2").plot_too("times")
    expect(tab.page.locator(".caption")).to_have_text("Given right on “q1”, and wrong on “q2”:")
    expect(tab.page.locator(".readouts li")).to_have_count(3)
    for skill in ("carry", "times"):
        for value, height in tab.settle().curves()[skill][::25]:
            assert height == pytest.approx(
                brute_force(with_value(quiz(), Leak("q2"), value), ANSWERS).mastery[skill]
            )


def test_tornado_bars_agree_with_a_recomputation_near_the_ends_and_open_their_slider(tab):
    link = Lambda("q1", "add")
    model = with_value(with_value(quiz(), link, 0.999), Prior("add"), 0.999)
    answered(tab, model).choose_skill("add").press("Other numbers").page.get_by_label("Spread").fill("15")
    tab.keys.press("Enter")
    bars = tab.settle().part("tornado").locator("[data-at-low]")
    ends = bars.evaluate_all("(bars) => bars.map((bar) => [+bar.dataset.atLow, +bar.dataset.atHigh])")
    swings = [abs(high - low) for low, high in ends]
    assert swings == sorted(swings, reverse=True)
    for parameter, name in [(link, "λ of “add” → “q1”"), (Prior("add"), "Prior of “add”")]:
        bar = bars.filter(has_text=name)
        truth = [brute_force(with_value(model, parameter, end), ANSWERS).mastery["add"] for end in (0.849, 1)]
        assert [float(bar.get_attribute(f"data-at-{end}")) for end in ("low", "high")] == pytest.approx(
            truth, abs=1e-12
        )
    bars.filter(has_text="Guess on “q1”").click()
    expect(tab.control()).to_have_accessible_name("guess on “q1”")
    assert tab.slide(0.3).exported().question("q1").leak == 0.3


def test_marks_move_skills_from_their_overall_shares_and_every_new_number_has_its_curve(tab):
    model, answers = equations(), {"1": True, "2": 1}
    assert tab.open(model).trial().posteriors() == pytest.approx(brute_force(model, {}).mastery)
    tab.mark("1", "right").mark("Solve x(x + 4) = 12", "1 mark")
    assert tab.posteriors() == pytest.approx(brute_force(model, answers).mastery)
    expect(tab.page.locator("[data-skill=factorise]")).to_contain_text("43% →")
    tab.choose_skill("factorise")
    expect(tab.part("reasons")).to_contain_text("“factorise” is one of the ways to do it.")
    expect(tab.part("reasons")).to_contain_text("It uses “expand”, and “factorise” builds on that.")

    offers = expect_instead(tab, 25)
    offers.get_by_role("button", name="Apply").first.click()
    expect(offers).to_contain_text("The model now gives that")
    assert brute_force(tab.exported(), answers).mastery["factorise"] == pytest.approx(0.25)

    tab.press("Undo", exact=False).press("Other numbers")
    for parameter in (
        Floor("1"),
        Prior("ability"),
        Lambda("factorise", "expand"),
        Lambda("method", "formula"),
    ):
        tab.part("tornado").get_by_text(parameter_name(model, parameter)).click()
        curves = tab.settle().curves()
        for name, given in (("factorise", answers), ("Overall share of “factorise”", {})):
            for value, height in curves[name][::40]:
                truth = brute_force(with_value(model, parameter, value), given)
                assert height == pytest.approx(truth.mastery["factorise"])
    for page in ("Sensitivity", "Review"):
        assert not re.search("floor|auxiliary", tab.go(page).page.inner_text("body"), re.IGNORECASE)


def test_sensitivity_opens_on_a_typical_learner_and_has_an_overview_of_the_test(tab):
    tab.open(quiz()).go("Sensitivity").press("Other numbers")
    expect(tab.part("tornado").locator("[data-at-low]").first).to_have_attribute("aria-current", "true")
    expect(tab.part("answers").get_by_role("radio", name="not asked", checked=True)).to_have_count(0)
    tab.choose("Typical learner", "Lacks “times”")
    expect(tab.page.locator("[data-skill][aria-current=true]")).to_have_attribute("data-skill", "times")
    expect(tab.page.locator(".caption")).to_contain_text("wrong on “q2” and “q3”")

    cells = tab.press("The whole test").part("overview").get_by_role("row", name="q2").get_by_role("cell")
    expect(cells.first).to_be_empty()
    figures = cells.locator("[data-after]").evaluate_all("(all) => all.map((one) => +one.dataset.after)")
    after = [brute_force(quiz(), {"q2": right}).mastery for right in (False, True)]
    assert figures == pytest.approx([mastery[skill] for skill in ("carry", "times") for mastery in after])
    cells.nth(1).get_by_role("button").first.click()
    expect(tab.page.locator(".caption")).to_contain_text("Given wrong on “q2”:")
    expect(tab.page.locator("[data-skill][aria-current=true]")).to_have_attribute("data-skill", "carry")
    expect(tab.page.get_by_role("button", name="Undo")).to_be_disabled()


def test_a_finding_leads_to_its_place(tab):
    tab.open(build({"s": 0.5, "idle": 0.5}, {"q": ("or", 0.2, {"s": 0.2})})).go("Review")
    expect(tab.part("simulation")).to_contain_text(re.compile(r"≈ \d+\.\d% ± "))
    tab.press("Show me", within=tab.page.locator("#finding-untested_skill"))
    expect(tab.node("idle")).to_have_class(re.compile("selected"))


def test_estimates_are_marked(tab):
    skills = {f"s{number}": 0.5 for number in range(30)}
    questions = {f"q{number}": ("or", 0.1, dict.fromkeys(skills, 0.9)) for number in range(30)}
    tab.open(build(skills, questions)).trial().press("All right")
    expect(tab.page.locator("[data-skill=s0]")).to_contain_text(re.compile(r"≈ \d+%\s+± "))
    expect(tab.press("Other numbers").part("tornado").locator(".ends").first).to_contain_text("gives ≈")
    expect(tab.part("chart")).to_contain_text(re.compile("≈ .*These curves are estimates"))
