"""Shares, options and the numbers that are worked out from them."""

import math
import random

import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, Prior
from noisygate.analysis.review import review
from noisygate.elicitation import implications
from noisygate.elicitation.interview import change_alone, state_share
from noisygate.elicitation.sheet import ShareEntry, expectation, fill, rows
from noisygate.elicitation.working_out import revise
from noisygate.inference import shares
from noisygate.model import Share
from noisygate.model.edits import SetGate, SetNote, SetRange, SetSteps, SetValue, Unset
from noisygate.model.judgements import completion, options_of
from tests.elicitation.population import drawn, rich_model, share_among
from tests.models import quiz

pytestmark = pytest.mark.filterwarnings("error")


def filled(model, *entries):
    return revise(model, fill(model, entries))


def small():
    return drawn({"a": [], "b": []}, {"q": ["a", "b"], "r": ["a"]})


def missed(model):
    return {row.entry.id: row.why_not(model) for row in rows(model, shares(model)) if row.is_missed}


@pytest.mark.parametrize("most_shared", [0, 11])
@pytest.mark.parametrize("seed", range(6))
def test_the_implied_shares_are_those_given(seed, most_shared, monkeypatch):
    monkeypatch.setattr(implications, "_MOST_SHARED", most_shared)
    rng = random.Random(seed)
    wanted = {node: rng.randint(55, 75) / 100 for node in "abcd"} | {
        "q": 0.5,
        "r": 0.6,
        "m1": 0.8,
        "m2": 0.35,
    }
    model = ng.elicit(rich_model(seed, defaults=True), wanted, options={"q": 5}, together=0.8 * (seed % 2))
    assert {node: share_among(model, node) for node in wanted} == pytest.approx(wanted, abs=1e-9)
    assert ng.shares(model) == pytest.approx(wanted | {"m": (0.8 + 0.35) / 2}, abs=1e-9)
    assert completion(model).waiting == []


def test_numbers_move_together_in_log_odds_from_their_start():
    model = ng.elicit(small(), {"q": 0.6})
    starts = {Leak("q"): 0.1, Lambda("q", "a"): 0.45, Lambda("q", "b"): 0.45}
    slip, *lambdas = (
        math.log(model.setting(each).value / (1 - model.setting(each).value) * (1 - start) / start)
        for each, start in starts.items()
    )
    assert slip < 0
    assert lambdas == pytest.approx([-slip, -slip])


def test_a_corrected_typing_error_leaves_no_trace():
    start = ng.elicit(drawn({"a": []}, {"q": ["a"]}), {"a": 0.6})
    assert ng.elicit(ng.elicit(start, {"q": 1}), {"q": 0.7}) == ng.elicit(start, {"q": 0.7})


def test_numbers_set_by_hand_stay_until_they_are_let_go():
    model = ng.elicit(revise(small(), SetValue(parameter=Leak("q"), value=0.3)), {"q": 0.5})
    assert (model.question("q").leak, share_among(model, "q")) == (0.3, pytest.approx(0.5))
    with pytest.warns(UserWarning, match="q: 80 of 100 cannot be reached: .* by hand allow no more than 70"):
        model = ng.elicit(model, {"q": 0.8})
    assert (model.question("q").leak, model.question("q").share) == (0.3, 0.8)
    assert missed(model)["q"].is_held_back
    assert "missed_share" in [finding.kind for finding in review(model)]
    assert filled(model, ShareEntry("q", 0.8, overrides=True)) == ng.elicit(small(), {"q": 0.8})
    assert revise(model, Unset(parameter=Leak("q"))) == ng.elicit(small(), {"q": 0.8})


def test_a_default_that_was_given_a_range_stays_beside_a_share():
    link = Lambda("q", "a")
    ranged = revise(small(), SetRange(parameter=link, range=(0.1, 0.3)))
    model = ng.elicit(ranged, {"q": 0.4})
    assert (model.setting(link), share_among(model, "q")) == (ranged.setting(link), pytest.approx(0.4))


def test_a_slider_keeps_the_share_and_a_correction_keeps_the_other_numbers():
    model = ng.elicit(small(), {"a": 0.7, "q": 0.4, "r": 0.3}, options={"r": 4}, together=0.8)
    link = Lambda("q", "a")
    slid = revise(model, SetValue(parameter=link, value=0.1))
    assert (slid.setting(link).value, share_among(slid, "q")) == (0.1, pytest.approx(0.4))
    for parameter in (link, Prior("a"), Leak("r"), Lambda("a", "ability")):
        alone = revise(model, change_alone(model, parameter, 0.35))
        wanted = {each: setting.value for each, setting in model.settings()} | {parameter: 0.35}
        assert {each: setting.value for each, setting in alone.settings()} == pytest.approx(wanted, abs=2e-6)
        assert missed(alone) == {}


def test_each_number_says_where_it_came_from_and_keeps_even_the_longest_note():
    link, note = Lambda("q", "a"), "n" * 5000
    model = revise(small(), SetNote(parameter=link, note=note))
    assert model.setting(link).source == "default"
    model = ng.elicit(model, {"q": 0.4})
    assert (model.setting(link).source, model.setting(link).note) == ("worked out", note)
    assert model.question("q").setting("share").source == "set"
    assert revise(model, SetValue(parameter=link, value=0.5)).setting(link).source == "set"
    assert filled(model, ShareEntry("q", clears=True)) == revise(small(), SetNote(parameter=link, note=note))


def test_the_range_of_a_share_becomes_ranges_of_its_numbers():
    model = revise(ng.elicit(small(), {"q": 0.5}), SetRange(parameter=Share("q"), range=(0.4, 0.7)))
    low, high = (ng.elicit(small(), {"q": end}) for end in (0.4, 0.7))
    assert model.link("q", "a").lambda_range == (low.link("q", "a").lambda_, high.link("q", "a").lambda_)
    assert model.question("q").leak_range == (high.question("q").leak, low.question("q").leak)


def test_shares_out_of_reach_are_kept_and_explained_and_hold_once_they_can():
    model = drawn({"a": [], "b": ["a"]}, {"m1": ["a"], "m2": ["b"]})
    model = revise(model, SetValue(parameter=Lambda("b", "a"), value=0.0))
    model = revise(model, SetSteps(id="m", steps=("m1", "m2")))
    model = filled(
        model, ShareEntry("a", 0.6), ShareEntry("b", 0.7), ShareEntry("m1", 0.5), ShareEntry("m2", 0.6)
    )
    reasons = missed(model)
    assert (
        "70 of 100 cannot be reached: it builds on “a”, which allows no more than 60" in reasons["b"].reason
    )
    assert "no more than 50 get the marks before it" in reasons["m2"].reason
    assert not any(each.is_held_back for each in reasons.values())
    assert 0 < model.question("m2").leak < model.skill("b").prior < 1
    model = ng.elicit(model, {"a": 0.9, "m1": 0.8})
    assert [share_among(model, node) for node in ("b", "m2")] == pytest.approx([0.7, 0.6])


@pytest.mark.parametrize("gate", ["and", "or"])
@pytest.mark.parametrize(("share", "guess"), [(0.1, 0.05), (0.25, 0.125), (0.6, 0.25)])
def test_a_hard_multiple_choice_question_still_says_something(share, guess, gate):
    model = revise(small(), SetGate(question="r", gate=gate))
    model = ng.elicit(model, {"r": share}, options={"r": 4})
    assert share_among(model, "r") == pytest.approx(share)
    assert model.setting(Floor("r") if gate == "and" else Leak("r")).value == guess
    assert options_of(model.question("r")) == 4
    assert ng.infer(model, {"r": True}).mastery["a"] > 0.65


def test_a_wide_question_is_solved():
    skills = {f"s{number}": [] for number in range(60)}
    question = ng.elicit(drawn(skills, {"q": list(skills)}), {"q": 0.5}).question("q")
    quiet = math.prod((1 + link.lambda_) / 2 for link in question.links)
    assert (1 - question.leak) * quiet == pytest.approx(0.5)


@pytest.mark.parametrize("order", ["fixed", "any"])
def test_marks_share_one_average_until_they_are_told_apart(order):
    model = revise(small(), SetSteps(id="whole", steps=("q", "r"), order=order))
    model = ng.elicit(model, {"whole": 0.45})
    first, second = share_among(model, "q"), share_among(model, "r")
    assert (first + second) / 2 == pytest.approx(0.45)
    assert second == pytest.approx(first**2 if order == "fixed" else first)
    apart = ng.elicit(model, {"q": 0.8})
    assert [share_among(apart, step) for step in "qr"] == pytest.approx([0.8, second])
    assert ng.elicit(apart, {"whole": 0.45}) == model


def test_a_count_that_is_given_beside_a_share_holds_with_it():
    model = ng.elicit(small(), {"r": 0.5})
    model = revise(model, state_share(model, Lambda("r", "a"), 0.2))
    assert [share_among(model, "r", {"a": False}), share_among(model, "r")] == pytest.approx([0.2, 0.5])


def test_only_counts_that_were_given_are_kept_when_the_slip_changes():
    model = revise(small(), state_share(small(), Lambda("q", "a"), 0.45))
    model = revise(model, state_share(model, Leak("q"), 0.6))
    assert share_among(model, "q", {"a": False, "b": True}) == pytest.approx(0.45)
    assert model.link("q", "b") == small().link("q", "b")


def test_what_is_still_to_be_given_is_counted_in_skills_and_questions():
    model = revise(ng.elicit(small(), {"a": 0.5}, together=0.8), SetSteps(id="whole", steps=("q", "r")))
    assert ([one.id for one in completion(model).waiting], completion(model).total) == (["b", "whole"], 3)
    (finding,) = (each for each in review(model) if each.kind == "defaults")
    assert "2 of the 3 skills and questions" in finding.message
    done = ng.elicit(model, {"b": 0.4, "whole": 0.5})
    assert (completion(done).waiting, completion(quiz()).waiting) == ([], [])
    assert "defaults" not in [each.kind for each in review(done)]


def test_a_model_stays_in_the_lowest_version_that_holds_it():
    assert ng.elicit(small(), {"a": 0.3}).version == 1
    assert ng.elicit(small(), {"q": 0.3}).version == 3


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"shares": {"qq": 0.5}}, "no skill or question 'qq' .did you mean 'q'"),
        ({"shares": {"q": 60}}, "the share of q is 60, and must be a number from 0 to 1"),
        ({"shares": {"q": float("nan")}}, "is nan"),
        ({"shares": {"q": "easy"}}, "is 'easy'"),
        ({"options": {"a": 4}}, "no question 'a'"),
        ({"options": {"q": 1}}, "from 2 to 26"),
        ({"options": {"q": 2.5}}, "from 2 to 26"),
        ({"together": True}, "together is True"),
    ],
)
def test_bad_arguments_are_explained(arguments, reason):
    with pytest.raises(ng.ModelError, match=reason):
        ng.elicit(small(), **arguments)


def test_what_is_expected_counts_each_mark_and_no_default():
    model = drawn({"add": [], "carry": [], "times": []}, {"q1": ["add"], "q2": ["add"], "q3": ["carry"]})
    assert expectation(model) == (None, None)
    entries = [
        ShareEntry("add", 0.8),
        ShareEntry("carry", 0.6),
        ShareEntry("q1", 0.8),
        ShareEntry("q2", 0.4, marks=3),
    ]
    model = filled(model, *entries)
    assert expectation(model) == (pytest.approx((0.8 + 3 * 0.4) / 4), model.skill("carry"))


@pytest.mark.parametrize("question", ["q1", "q2"], ids=["or", "and"])
def test_the_note_on_a_guess_outlives_a_change_of_options(question):
    guess = Leak(question) if question == "q1" else Floor(question)
    model = revise(quiz(), SetValue(parameter=guess, value=0.4))
    model = revise(model, SetNote(parameter=guess, note="Two are silly"))
    for options, value in [(4, 0.25), (0, 0.1 if question == "q1" else 0), (5, 0.2)]:
        model = filled(model, ShareEntry(question, options=options))
        assert (model.setting(guess).value, model.setting(guess).note) == (value, "Two are silly")
