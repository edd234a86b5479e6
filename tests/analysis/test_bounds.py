from functools import cache

import pytest

import noisygate as ng
from noisygate import timings
from noisygate.analysis.bounds import band, bounds, corners, verdict, worth_narrowing
from noisygate.analysis.bounds.clusters import ranges_of
from noisygate.examples import EXAMPLES
from testbed.oracles import (
    EDGES,
    any_model,
    build,
    marked,
    marked_model,
    random_answers,
    random_model,
    with_value,
)
from testbed.ranges import ranged, true_bounds, with_ranges
from testbed.workloads import banded, learners, wide
from tests.inference.cases import partly_slow


def case(seed, count=9, make=any_model):
    """Every other case has values of 0 and 1, and ranges wide enough to reach them."""
    edgy = seed % 2
    model = make(seed, questions=2 + seed % 7, special=EDGES * edgy)
    return ranged(model, count, seed, reach=0.6 if edgy else 0.15), random_answers(model, seed, asked=0.9)


@cache
def possible_case(seed, count):
    cases = (case(seed + 600 * retry, count) for retry in range(50))
    return next(each for each in cases if true_bounds(*each))


def assert_exact(model, answers):
    truth = true_bounds(model, answers)
    if truth is None:
        with pytest.raises(ng.ImpossibleAnswersError):
            bounds(model, answers)
        return
    found = bounds(model, answers)
    assert found.exact
    assert found.lower == pytest.approx(truth[0], abs=1e-11)
    assert found.upper == pytest.approx(truth[1], abs=1e-11)


def assert_within(found, truth):
    for skill, lower in found.lower.items():
        assert truth[0][skill] - 1e-11 <= lower <= found.upper[skill] <= truth[1][skill] + 1e-11


@pytest.fixture
def only_climbing(monkeypatch):
    monkeypatch.setattr(corners, "MOST_LISTED", 0)


@pytest.mark.parametrize("seed", partly_slow(range(90), quick=30))
def test_bounds_match_every_corner(seed):
    assert_exact(*case(seed))


@pytest.mark.parametrize("seed", partly_slow(range(40), quick=12))
def test_bounds_with_marks_in_any_order_match_every_corner(seed):
    assert_exact(*case(seed, make=marked_model))


@pytest.mark.parametrize("marks", range(4))
def test_a_step_without_links_bears_on_the_skills_of_the_others(marks):
    steps = {"a": ("and", 0.1, {"s": 0.3}), "b": ("or", 0.2, {"t": 0.4}), "free": ("and", 0.5, {})}
    model = ranged(marked({"s": 0.5, "t": 0.5}, steps), reach=0.3)
    assert_exact(model, {"q": marks})
    around = band(model, {"q": marks}, "s", ng.Leak("free"))
    lower, upper = true_bounds(model, {"q": marks}, {ng.Leak("free"): around.values[30]})
    assert (around.lower[30], around.upper[30], around.exact) == pytest.approx((lower["s"], upper["s"], True))


@pytest.mark.parametrize("seed", range(12))
def test_a_single_answer_with_every_range_is_exact(seed):
    model = ranged(random_model(seed, skills=4, questions=1, special=EDGES), seed=seed, reach=0.6)
    assert_exact(model, {"q0": True})
    assert_exact(model, {"q0": False})


def test_an_impossible_corner_of_one_skill_hides_no_corner_of_another(monkeypatch):
    monkeypatch.setattr(corners, "_ENTRIES_AT_ONCE", 4)
    model = build(dict.fromkeys("abc", 0.5), {f"q{s}": ("or", 0.1 * (s != "a"), {s: 0.2}) for s in "abc"})
    spans = {ng.Prior(skill): (0.0, 0.6) for skill in "abc"} | {ng.Leak("qb"): (0.05, 0.3)}
    assert_exact(with_ranges(model, spans), {"qa": True, "qb": True, "qc": True})


def test_sixteen_open_ranges_are_exact():
    scopes = ["ab", "ac", "ad", "bc", "bd", "cd", "bcd", "bcd"]
    model = build(
        dict.fromkeys("abcd", 0.4),
        {f"q{n}": ("and" if n % 3 else "or", 0.2, dict.fromkeys(s, 0.3)) for n, s in enumerate(scopes)},
    )
    away_from_a = [p for p in model.parameters() if isinstance(p, ng.Leak)]
    away_from_a += [p for p in model.parameters() if isinstance(p, ng.Lambda) and p.skill != "a"]
    answers = {question.id: question.gate == "or" for question in model.questions}
    assert_exact(ranged(model, 16, among=away_from_a), answers)


def test_wide_questions_are_exact():
    model = wide(9, 3)
    assert_exact(ranged(model, 11), {question.id: question.gate == "or" for question in model.questions})


def test_the_search_reaches_the_extreme_of_one_answer_over_hundreds_of_ranges():
    model = wide(300, 1)
    (question,) = model.questions
    right, skill = question.gate == "or", "s7"
    document = model.to_dict()
    entries = [(entry, "prior") for entry in document["skills"]]
    entries += [(link, "lambda") for link in document["questions"][0]["links"]]
    for entry, key in entries:
        entry[f"{key}_range"] = [0.999 * entry[key], entry[key]]
    model = ng.Model.from_dict(document)
    found = bounds(model, {question.id: right}, skills=[skill])
    # The curves say which end of each range raises the skill.
    curves = ng.sensitivity(model, {question.id: right}, skill)
    best = {parameter: max(span, key=curves[parameter]) for parameter, span in ranges_of(model).items()}
    at_best = ng.sensitivity(model, {question.id: right}, skill, values=best)[ng.Prior(skill)]
    assert not found.exact
    assert found.upper[skill] == pytest.approx(at_best(best[ng.Prior(skill)]), abs=1e-12)


@pytest.mark.slow
def test_climbing_stays_inside_the_truth_and_nearly_always_reaches_it(only_climbing):
    hits = []
    for seed in range(60):
        model, answers = case(seed, count=12)
        if truth := true_bounds(model, answers):
            found = bounds(model, answers)
            assert_within(found, truth)
            ends = zip((found.lower, found.upper), truth, strict=True)
            reached = [abs(end[skill] - true[skill]) < 1e-9 for end, true in ends for skill in end]
            assert all(reached) or not found.exact
            hits += reached
    assert sum(hits) >= 0.97 * len(hits)


@pytest.mark.parametrize("seed", [4, 5, 6, 12, 13])
def test_with_no_time_the_interval_is_still_reached_by_real_corners(seed, monkeypatch):
    monkeypatch.setattr(timings, "BOUNDS_BUDGET", 1e-9)
    model = ranged(random_model(seed, questions=9), 12, seed, reach=0.5)
    answers = {question.id: question.gate == "or" for question in model.questions}
    found = bounds(model, answers)
    assert not found.exact
    assert_within(found, true_bounds(model, answers))
    assert all(found.lower[skill] < found.upper[skill] for skill in found.lower)


def test_answers_too_unlikely_for_plain_floats_still_get_true_bounds():
    tiny = {f"t{n}": ("or", 1e-100, {"a": 0.5, "b": 0.4, "c": 0.6}) for n in range(4)}
    against = {f"w{n}": ("or", 0.1, dict.fromkeys("abc", 1e-100)) for n in range(4)}
    model = build(dict.fromkeys("abc", 0.5), tiny | against)
    model = with_ranges(model, {ng.Prior("b"): (0.2, 0.9)})
    answers = dict.fromkeys(tiny, True) | dict.fromkeys(against, False)
    ends = [ng.infer(with_value(model, ng.Prior("b"), value), answers).mastery["a"] for value in (0.9, 0.2)]
    found = bounds(model, answers)
    assert [found.lower["a"], found.upper["a"]] == pytest.approx(ends)


def test_the_largest_example_with_every_range_holds_its_posteriors():
    model = ranged(next(each for each in EXAMPLES if each.key == "mechanics").load())
    (answers,) = learners(model, 1)
    found = bounds(model, answers)
    assert not found.exact
    for skill, mastery in ng.infer(model, answers).mastery.items():
        assert found.lower[skill] < mastery < found.upper[skill]


def test_a_few_ranges_are_exact_on_a_large_model():
    model = banded(100, 400)
    (answers,) = learners(model, 1)
    found = bounds(with_ranges(model, {ng.Prior("s50"): (0.1, 0.9)}), answers)
    ends = [ng.infer(with_value(model, ng.Prior("s50"), value), answers).mastery for value in (0.1, 0.9)]
    assert found.exact
    assert found.lower == pytest.approx({skill: min(end[skill] for end in ends) for skill in found.lower})


def test_sampling_is_never_called_exact(use_method):
    model = build({"a": 0.5, "b": 0.5}, {q: ("or", 0.1, {"a": 0.2, "b": 0.3}) for q in ("q1", "q2")})
    model, answers = with_ranges(model, {ng.Prior("a"): (0.3, 0.7)}), {"q1": True, "q2": True}
    use_method("sampling")
    found, (lower, upper) = bounds(model, answers), true_bounds(model, answers)
    assert not found.exact
    assert (found.lower, found.upper) == (pytest.approx(lower, abs=0.03), pytest.approx(upper, abs=0.03))
    assert not band(model, answers, "a", ng.Leak("q1")).exact
    assert [one.exact for one in worth_narrowing(model, answers, "a")] == [False]


def test_without_ranges_the_bounds_are_the_posterior():
    model = random_model(0)
    answers = random_answers(model, 0)
    found = ng.bounds(model, answers)
    assert found.exact
    assert found.lower == found.upper == ng.infer(model, answers).mastery
    assert band(model, answers, "s0", ng.Prior("s1")) is None
    assert worth_narrowing(model, answers, "s0") == []
    assert bounds(ng.Model.blank(), {}) == ng.Bounds({}, {}, exact=True)


def test_only_the_skills_asked_for_are_computed():
    model, answers = case(6)
    found = bounds(model, answers, skills=["s2"])
    assert found.upper == pytest.approx({"s2": true_bounds(model, answers)[1]["s2"]})


def test_unknown_names_are_explained():
    model, answers = case(6)
    with pytest.raises(ng.ModelError, match="no skill 's22'"):
        bounds(model, answers, skills=["s22"])
    with pytest.raises(ng.ModelError, match="no question 'q99'"):
        band(model, answers, "s0", ng.Leak("q99"))
    with pytest.raises(ng.AnswersError, match="no question 'q99'"):
        worth_narrowing(model, {"q99": True}, "s0")


@pytest.mark.parametrize("seed", partly_slow(range(60), quick=18))
def test_a_band_is_the_bounds_at_each_value(seed):
    model, answers = possible_case(seed, count=8)
    parameters = list(model.parameters())
    parameter, places = parameters[seed % len(parameters)], (1, 37, 99)
    truths = [true_bounds(model, answers, {parameter: place / 100}) for place in places]
    found = band(model, answers, "s0", parameter)
    for place, (lower, upper) in zip(places, truths, strict=True):
        if found is None:
            assert lower["s0"] == pytest.approx(upper["s0"], abs=1e-11)
        else:
            assert found.exact
            assert found.values[place] == pytest.approx(place / 100)
            expected = lower["s0"], upper["s0"]
            assert (found.lower[place], found.upper[place]) == pytest.approx(expected, abs=1e-11)
    assert found is None or all(0 <= a <= b <= 1 for a, b in zip(found.lower, found.upper, strict=True))


def test_a_searched_band_lies_just_inside_the_true_one(only_climbing):
    model = ranged(random_model(4, questions=9), 12, reach=0.3)
    answers = {question.id: question.gate == "or" for question in model.questions}
    found = band(model, answers, "s0", ng.Prior("s1"))
    assert not found.exact
    for place in (1, 30, 70, 99):
        lower, upper = true_bounds(model, answers, {ng.Prior("s1"): place / 100})
        assert -1e-11 <= found.lower[place] - lower["s0"] <= 0.005
        assert -1e-11 <= upper["s0"] - found.upper[place] <= 0.005


def test_there_is_no_band_from_a_parameters_own_range_or_an_unasked_question():
    model = build({"a": 0.5}, {q: ("or", 0.1, {"a": 0.2}) for q in ("asked", "unasked")})
    model = with_ranges(model, {ng.Prior("a"): (0.4, 0.6), ng.Leak("unasked"): (0.0, 0.3)})
    assert band(model, {"asked": True}, "a", ng.Prior("a")) is None


def true_gains(model, answers):
    whole = true_bounds(model, answers)
    gains = {}
    for parameter in ranges_of(model):
        if rest := true_bounds(model, answers, {parameter: model.setting(parameter).value}):
            gains[parameter] = whole[1]["s0"] - whole[0]["s0"] - rest[1]["s0"] + rest[0]["s0"]
    return gains


@pytest.mark.parametrize("seed", partly_slow(range(40), quick=12))
def test_narrowing_ranks_the_true_gains(seed):
    model, answers = possible_case(seed, count=7)
    gains, found = true_gains(model, answers), worth_narrowing(model, answers, "s0")
    best = sorted((gain for gain in gains.values() if gain > 1e-9), reverse=True)[:3]
    assert [one.gain for one in found] == pytest.approx(best, abs=1e-9)
    assert all(one.exact and one.gain == pytest.approx(gains[one.parameter], abs=1e-9) for one in found)


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_searched_narrowing_finds_the_true_gains_and_does_not_claim_to(seed, only_climbing):
    model, answers = possible_case(seed, count=7)
    gains, found = true_gains(model, answers), worth_narrowing(model, answers, "s0")
    best = sorted((gain for gain in gains.values() if gain > 1e-9), reverse=True)[:3]
    assert [(one.gain, one.exact) for one in found] == [
        (pytest.approx(gain, abs=1e-9), False) for gain in best
    ]


@pytest.mark.parametrize(
    ("lower", "upper", "exact", "expected"),
    [
        (0.5, 0.9, True, "holds"),
        (0.1, 0.49, True, "fails"),
        (0.1, 0.5, True, "depends"),
        (0.6, 0.9, False, "seems_to_hold"),
        (0.1, 0.4, False, "seems_to_fail"),
        (0.4, 0.6, False, "depends"),
    ],
)
def test_verdict(lower, upper, exact, expected):
    assert verdict(lower, upper, 0.5, exact) == expected


def test_a_threshold_is_a_chance():
    with pytest.raises(ng.ModelError, match="between 0 and 1"):
        verdict(0.1, 0.2, 80, exact=True)
