import itertools
import math
from collections import Counter
from statistics import NormalDist

import pytest

from noisygate import Model, timings
from noisygate.analysis import simulation
from noisygate.analysis.simulation import SimulationError, duplicate_questions, simulate
from noisygate.model import steps_of
from testbed.oracles import brute_force, build, profiles, random_model
from testbed.workloads import WORKLOADS
from tests.models import equations

MODEL = random_model(3, skills=3, questions=5)


def true_accuracy(model, questions):
    """Summed over every pattern of answers, with the likelier state chosen each time."""
    accuracy = Counter()
    for marks in itertools.product(*(range(len(steps_of(model.item(each))) + 1) for each in questions)):
        weighed = list(profiles(model, dict(zip(questions, marks, strict=True))))
        for skill in model.reported_skills:
            states = (sum(c for has, c in weighed if has[skill.id] == state) for state in (False, True))
            accuracy[skill.id] += float(max(states))
    return accuracy


@pytest.mark.slow
def test_margins_cover_the_truth_about_95_times_in_100():
    asked = [question.id for question in MODEL.questions]
    truth = true_accuracy(MODEL, asked)
    gains = {q: truth.total() - true_accuracy(MODEL, [o for o in asked if o != q]).total() for q in asked}
    skills, questions = [], []
    for seed in range(30):
        found = simulate(MODEL, learners=500, seed=seed)
        skills += [(abs(one.accuracy - truth[one.skill]), one.margin) for one in found.skills]
        questions += [(abs(one.gain - gains[one.question]), one.margin) for one in found.questions]
    for errors in (skills, questions):
        assert sum(error <= margin for error, margin in errors) >= 0.9 * len(errors)
        assert any(error > margin / 2 for error, margin in errors)


def test_questions_that_differ_only_in_the_order_of_their_marks_are_no_copies():
    document = build({"s": 0.5}, dict.fromkeys("abcdef", ("and", 0.1, {"s": 0.2}))).to_dict()
    orders = {"ab": "any", "cd": "fixed", "ef": "any"}
    graded = [{"id": name, "steps": list(name), "order": order} for name, order in orders.items()]
    groups = duplicate_questions(Model.from_dict(document | {"graded": graded}))
    assert [[item.id for item in group] for group in groups] == [["ab", "ef"], ["cd"]]


@pytest.mark.parametrize("order", ["fixed", "any"])
def test_marks_and_linked_skills_give_the_true_accuracy(order):
    model = equations(order)
    truth, without = (true_accuracy(model, items) for items in (["1", "2"], ["1"]))
    found = simulate(model)
    assert [one.skill for one in found.skills] == ["expand", "factorise", "formula"]
    for one in found.skills:
        share = brute_force(model, {}).mastery[one.skill]
        assert one.baseline == pytest.approx(max(share, 1 - share))
        assert one.accuracy == pytest.approx(truth[one.skill], abs=1.5 * one.margin)
    gains = {one.question: one for one in found.questions}
    assert gains.keys() == {"1", "2"}
    assert gains["2"].gain == pytest.approx(truth.total() - without.total(), abs=1.5 * gains["2"].margin)


def test_a_margin_is_that_of_a_95_percent_interval():
    # A right answer, with chance 0.25, settles the skill. After a wrong one, 2 in 3 verdicts are right.
    (found,) = simulate(build({"a": 0.5}, {"q": ("or", 0.0, {"a": 0.5})})).skills
    deviation = (1 - 2 / 3) * math.sqrt(0.25 * 0.75 / simulation.LEARNERS)
    assert found.margin == pytest.approx(NormalDist().inv_cdf(0.975) * deviation, rel=0.03)


def test_an_untested_skill_stays_at_its_baseline_and_an_idle_question_comes_first():
    questions = {"sharp": ("and", 0.05, {"a": 0.05}), "idle": ("or", 0.3, {})}
    found = simulate(build({"a": 0.5, "alone": 0.2}, questions))
    assert (found.skills[1].accuracy, found.skills[1].baseline) == pytest.approx((0.8, 0.8))
    assert [(one.question, one.gain > 0) for one in found.questions] == [("idle", False), ("sharp", True)]
    assert (found.learners, found.cut_short, found.exact) == (simulation.LEARNERS, False, True)


def test_copies_of_a_question_add_the_same():
    questions = dict.fromkeys(("q1", "q2", "q3"), ("and", 0.2, {"a": 0.3}))
    model = build({"a": 0.5}, questions)
    truth = true_accuracy(model, list(questions)).total() - true_accuracy(model, ["q1", "q2"]).total()
    found = simulate(model).questions
    assert [one.question for one in found] == list(questions)
    assert all(one.gain == pytest.approx(truth, abs=2 * one.margin) for one in found)


def test_the_seed_decides_the_result_and_progress_reaches_the_end():
    steps = []
    found = simulate(MODEL, learners=100, progress=lambda done, total: steps.append((done, total)))
    assert found == simulate(MODEL, learners=100) != simulate(MODEL, learners=100, seed=1)
    assert steps == sorted(steps)
    assert steps[-1] == (600, 600)


def test_empty_models_work():
    assert simulate(Model.blank()).skills == []
    (only,) = simulate(build({"a": 0.3}, {})).skills
    assert only.accuracy == pytest.approx(0.7)


def test_a_large_model_gets_fewer_learners_and_says_so(monkeypatch):
    monkeypatch.setattr(timings, "SIMULATION_BUDGET", 0.02)
    found = simulate(WORKLOADS["exam"]())
    assert found.cut_short
    assert simulation.FEWEST_LEARNERS <= found.learners < simulation.LEARNERS
    assert (found.questions, found.question_learners) == ([], 0)


def test_a_huge_model_or_a_tiny_class_is_refused():
    with pytest.raises(SimulationError, match="100 skills and 600 questions"):
        simulate(WORKLOADS["tangle"]())
    with pytest.raises(SimulationError, match="at least 30 learners"):
        simulate(MODEL, learners=1)
