import pytest

from noisygate import ImpossibleAnswersError, timings
from noisygate.analysis.influence import influences
from noisygate.inference import Effort
from testbed.oracles import EDGES, any_model, brute_force, marked_model, random_answers
from testbed.workloads import scattered, with_guessing, with_marks, workload
from tests.inference.cases import partly_slow


@pytest.mark.parametrize("seed", range(40))
def test_each_shift_is_what_leaving_the_answer_out_undoes(seed):
    model = (any_model if seed < 30 else marked_model)(seed, skills=4, special=EDGES * (seed % 2))
    answers = random_answers(model, seed)
    if not (truth := brute_force(model, answers)):
        with pytest.raises(ImpossibleAnswersError):
            influences(model, answers, "s0")
        return
    without = {
        left_out: brute_force(model, {q: right for q, right in answers.items() if q != left_out}).mastery
        for left_out in answers
    }
    for skill, mastery in truth.mastery.items():
        found = influences(model, answers, skill)
        sizes = [abs(one.shift) for one in found]
        assert sizes == pytest.approx(sorted(sizes, reverse=True))
        wanted = {question: mastery - others[skill] for question, others in without.items()}
        assert {one.question: one.shift for one in found} == pytest.approx(wanted, abs=1e-12)
        assert all(one.exact for one in found)


def test_nothing_answered_has_no_influence():
    assert influences(any_model(0), {}, "s0") == []


@pytest.mark.parametrize("skill", partly_slow([f"s{number}" for number in range(8)], quick=2))
def test_on_a_costly_model_the_largest_are_exact_and_the_rest_marked_as_estimates(skill, monkeypatch):
    model, answers = workload("quiz")
    truth = {one.question: one for one in influences(model, answers, skill)}
    monkeypatch.setattr(timings, "INFLUENCE_BUDGET", Effort.of(model, answers).seconds_for_learners(5))
    found = influences(model, answers, skill)
    assert sum(one.exact for one in found) == 5
    assert found[0].exact
    for one in found:
        assert one.shift == pytest.approx(truth[one.question].shift, abs=1e-12 if one.exact else 0.05)


@pytest.mark.parametrize("order", ["fixed", "any"])
def test_the_estimated_influence_of_marks_is_near_the_true_one(order, monkeypatch):
    model = with_marks(with_guessing(scattered(4, 4, 2)), order=order)
    answers = {"q0": 1, "q1": 2, "q2": 1, "q3": 2}
    truth = {one.question: one.shift for one in influences(model, answers, "s0")}
    monkeypatch.setattr(timings, "INFLUENCE_BUDGET", 0)
    found = influences(model, answers, "s0")
    assert not any(one.exact for one in found)
    assert max(map(abs, truth.values())) > 0.1
    assert {one.question: one.shift for one in found} == pytest.approx(truth, abs=0.03)


def test_sampled_influences_are_never_called_exact(use_method):
    model, answers = workload("quiz")
    use_method("sampling")
    assert [one.exact for one in influences(model, answers, "s0")] == [False] * len(answers)
