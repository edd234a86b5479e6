"""What Sensitivity shows for some answers, against brute force."""

import re
from itertools import product

import pytest

from noisygate import Floor, Lambda, Leak, Prior, elicit, next_question
from noisygate.model.edits import SetRange, apply
from noisygate.model.words import parameter_name
from testbed.oracles import brute_force, build, with_value
from testbed.ranges import with_ranges
from tests.models import equations, quiz
from tests.ui.screen import of_class, text_of

ANSWERS = {"q1": True, "q2": False}


def answered(screen, model):
    return screen.open(model).trial().mark("q1", "right").mark("q2", "wrong")


def expect_instead(screen, percent):
    return screen.type("The chance that I expect", str(percent)).text("correction")


def apply_offer(screen, index):
    return screen.use(screen.part("correction").findall(".//button")[index]).text("correction")


def bars(screen):
    return screen.part("tornado").findall(".//*[@data-at-low]")


def bar(screen, name):
    return screen.row("tornado", name).find("button")


def test_a_trial_shows_exact_posteriors_with_reasons_and_changes_nothing(screen):
    truth = brute_force(quiz(), ANSWERS).mastery
    assert answered(screen, quiz()).posteriors() == pytest.approx(truth)
    shift = truth["carry"] - brute_force(quiz(), {"q1": True}).mastery["carry"]
    assert text_of(screen.choose_skill("carry").part("reasons").find(".//li")) == f"✗ q2 −{-100 * shift:.1f}"
    assert "Ask next: q3" in screen.text("ask_next")
    assert screen.press("✓ Right").posteriors() == pytest.approx(
        brute_force(quiz(), ANSWERS | {"q3": True}).mastery
    )
    assert screen.mark("q3", "not asked").posteriors() == pytest.approx(truth)
    assert screen.props["toolbar"]["undo"] is None


def test_a_teacher_is_told_what_to_ask_and_when_to_stop(screen):
    model = build(
        {"a": 0.5, "b": 0.5}, {f"{s}{n}": ("and", 0.1, {s: 0.1 * n}) for s in "ab" for n in (1, 2, 3)}
    )
    screen.open(model).trial()
    answers = {}
    while question := next_question(model, answers):
        assert f"Ask next: {question}" in screen.text("ask_next")
        answers[question] = question.startswith("a")
        screen.press("✓ Right" if answers[question] else "✗ Wrong")
    assert 2 <= len(answers) < 6
    assert "You can stop" in screen.text("ask_next")
    assert screen.posteriors() == pytest.approx(brute_force(model, answers).mastery)


def test_impossible_answers_are_named(screen):
    certain = ("and", 0, {"s": 0})
    answered(screen, build({"s": 0.5}, {"q1": certain, "q2": certain, "q3": ("or", 0.1, {"s": 0.5})}))
    assert set(re.findall(r"q\d", screen.mark("q3", "right").text("impossible"))) == {"q1", "q2"}
    assert not re.search(r"\bnan\b", str(screen.props), re.IGNORECASE)


def test_the_expected_conclusion_is_applied_in_one_click(screen):
    assert "Also moves" in expect_instead(answered(screen, quiz()).choose_skill("carry"), 30)
    assert "The model now gives that" in apply_offer(screen, 1)
    model = screen.model
    assert brute_force(model, ANSWERS).mastery["carry"] == pytest.approx(0.3)
    assert sum(model.setting(each) != quiz().setting(each) for each in model.parameters()) == 1


def test_a_conclusion_out_of_reach_gets_the_range_that_is_in_reach(screen):
    proof = ("and", 0.1, {"s": 0})
    answered(screen, build({"s": 0.5}, {"q1": proof, "q2": ("or", 0.1, {"s": 0.5}), "q3": proof}))
    said = expect_instead(screen.mark("q3", "right"), 50)
    assert re.search("No single change gives that.*from 100.0% to 100.0%", said)


def test_ranges_give_whiskers_a_verdict_and_advice(screen):
    model = apply(quiz(), SetRange(parameter=Prior("add"), range=(0.2, 0.8)))
    low, high = (
        brute_force(with_value(model, Prior("add"), end), ANSWERS).mastery["add"] for end in (0.2, 0.8)
    )
    assert f"{low:.0%} to {high:.0%}" in text_of(answered(screen, model).skill("add"))
    assert "It depends" in screen.text("ranges")
    assert "Has “add” wherever" in screen.type("Threshold", "40").text("ranges")
    assert f"20% gives {low:.1%}" in screen.press("Prior of “add”").press("Other numbers").text("tornado")


def test_ranges_on_a_guess_and_a_prerequisite_bound_the_result(screen):
    guess, link = Floor("1"), Lambda("factorise", "expand")
    ranges = {guess: (0.1, 0.5), link: (0, 0.4)}
    model = with_ranges(equations(), ranges)
    corners = [
        brute_force(with_value(with_value(model, guess, one), link, other), {"1": True})
        for one, other in product(*ranges.values())
    ]
    low, *_, high = sorted(corner.mastery["factorise"] for corner in corners)
    screen.open(model).trial().mark("1", "right")
    assert f"{low:.0%} to {high:.0%}" in text_of(screen.skill("factorise"))
    screen.choose_skill("factorise").press("Guess on “1”").press("Other numbers")
    assert "10% gives" in screen.text("tornado")
    assert "Bands: what the other ranges allow." in screen.props["chart"]["notes"]


def test_any_number_and_any_skills_are_plotted_under_the_same_answers(screen):
    answered(screen, quiz()).choose_skill("carry").press("Other numbers")
    screen.choose("Skill or question to vary", "q2")
    curves = screen.press("times", within=screen.page.find(".//*[@id='other-skills']")).curves()
    assert screen.props["chart"]["caption"] == "Given right on “q1”, and wrong on “q2”:"
    assert len(curves) == 3
    for skill in ("carry", "times"):
        for value, height in curves[skill][::25]:
            assert height == pytest.approx(
                brute_force(with_value(quiz(), Leak("q2"), value), ANSWERS).mastery[skill]
            )


def test_tornado_bars_agree_with_a_recomputation_near_the_ends_and_open_their_slider(screen):
    def ends(bar):
        return [float(bar.get(f"data-at-{end}")) for end in ("low", "high")]

    link = Lambda("q1", "add")
    model = with_value(with_value(quiz(), link, 0.999), Prior("add"), 0.999)
    answered(screen, model).choose_skill("add").press("Other numbers").type("Spread", "15")
    swings = [abs(high - low) for low, high in map(ends, bars(screen))]
    assert swings == sorted(swings, reverse=True)
    for parameter, name in [(link, "λ of “add” → “q1”"), (Prior("add"), "Prior of “add”")]:
        truth = [brute_force(with_value(model, parameter, end), ANSWERS).mastery["add"] for end in (0.849, 1)]
        assert ends(bar(screen, name)) == pytest.approx(truth, abs=1e-12)
    [control] = screen.use(bar(screen, "Guess on “q1”")).props["controls"]["controls"]
    assert (control["name"], control["parameter"]) == ("guess on “q1”", {"question": "q1"})


def test_marks_move_skills_from_their_overall_shares_and_every_new_number_has_its_curve(screen):
    model, answers = equations(), {"1": True, "2": 1}
    assert screen.open(model).trial().posteriors() == pytest.approx(brute_force(model, {}).mastery)
    screen.mark("1", "right").mark("Solve x(x + 4) = 12", "1 mark")
    assert screen.posteriors() == pytest.approx(brute_force(model, answers).mastery)
    assert "43% →" in text_of(screen.skill("factorise"))
    reasons = screen.choose_skill("factorise").text("reasons")
    assert "“factorise” is one of the ways to do it." in reasons
    assert "It uses “expand”, and “factorise” builds on that." in reasons

    expect_instead(screen, 25)
    assert "The model now gives that" in apply_offer(screen, 0)
    assert brute_force(screen.model, answers).mastery["factorise"] == pytest.approx(0.25)

    screen.send("undo").press("Other numbers").press("Include the numbers", exact=False)
    for parameter in (
        Floor("1"),
        Prior("ability"),
        Lambda("factorise", "expand"),
        Lambda("method", "formula"),
    ):
        curves = screen.use(bar(screen, parameter_name(model, parameter)[1:])).curves()
        for name, given in (("factorise", answers), ("Overall share of “factorise”", {})):
            for value, height in curves[name][::40]:
                truth = brute_force(with_value(model, parameter, value), given)
                assert height == pytest.approx(truth.mastery["factorise"])
    assert not re.search("floor|auxiliary", screen.text() + screen.go("Review").text(), re.IGNORECASE)


def test_it_opens_on_a_typical_learner_and_has_an_overview_of_the_test(screen):
    screen.open(quiz()).go("Sensitivity").press("Other numbers")
    assert bars(screen)[0].get("aria-current") == "true"
    assert ["checked" in field.attrib for field in screen.fields("not asked")] == [False] * 4
    assert screen.choose("Typical learner", "Lacks “times”").skill("times").get("aria-current") == "true"
    assert "wrong on “q2” and “q3”" in screen.props["chart"]["caption"]

    row = screen.press("The whole test").row("overview", "q2")
    assert len(row.find("td")) == 0
    figures = row.findall(".//*[@data-after]")
    after = [brute_force(quiz(), {"q2": right}).mastery for right in (False, True)]
    assert [float(figure.get("data-after")) for figure in figures] == pytest.approx(
        [mastery[skill] for skill in ("carry", "times") for mastery in after]
    )
    assert screen.use(figures[0]).props["chart"]["caption"] == "Given wrong on “q2”:"
    assert screen.skill("carry").get("aria-current") == "true"
    assert screen.props["toolbar"]["undo"] is None


def test_the_general_ability_is_among_the_numbers_only_when_it_is_asked_for(screen):
    screen.open(elicit(quiz(), {}, together=0.8)).go("Sensitivity").press("Other numbers")
    assert "General ability" not in screen.choose("Skill or question to vary", "add").text()
    screen.press("Include the numbers that make skills go together")
    assert all("General ability" in screen.text(part) for part in ("tornado", "number_choice"))


@pytest.mark.slow
def test_estimates_are_marked(screen):
    skills = {f"s{number}": 0.5 for number in range(30)}
    questions = {f"q{number}": ("or", 0.1, dict.fromkeys(skills, 0.9)) for number in range(30)}
    screen.open(build(skills, questions)).trial().press("All right")
    assert re.search(r"≈ \d+% ± ", text_of(screen.skill("s0")))
    assert "gives ≈" in text_of(of_class(screen.press("Other numbers").part("tornado"), "ends")[0])
    chart = screen.props["chart"]
    assert not chart["figure"]["data"][-1]["meta"]["exact"]
    assert "These curves are estimates" in " ".join(chart["notes"])
