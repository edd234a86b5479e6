import numpy as np
import pytest

from noisygate import Lambda, Leak, Prior, elicit
from noisygate.analysis import robustness
from noisygate.analysis.robustness import TooLargeError, still_open
from noisygate.model.edits import SetNumber, apply
from tests.elicitation.population import drawn, rich_model
from tests.models import quiz


def test_nothing_is_open_once_every_number_is_set():
    assert still_open(quiz()).loose == still_open(quiz()).changing == 0


@pytest.mark.slow
def test_it_agrees_with_a_direct_sum_for_one_skill():
    def chances(prior, slip, noise):
        """[has, pattern] over three questions."""
        patterns = np.indices((2, 2, 2)).reshape(3, -1).T
        right = np.array([(1 - slip) * noise, 1 - slip])[:, None]
        return np.where(patterns, right, 1 - right).prod(axis=2) * [[1 - prior], [prior]]

    def redrawn(value, count):
        return 1 / (1 + (1 - value) / value * np.exp(rng.normal(size=count)))

    rng, ours = np.random.default_rng(1), chances(0.5, np.full(3, 0.1), np.full(3, 0.2))
    truths = [chances(redrawn(0.5, 1)[0], redrawn(0.1, 3), redrawn(0.2, 3)) for _ in range(3000)]
    expected = np.mean(
        [truth.sum(axis=0) @ (truth.argmax(axis=0) != ours.argmax(axis=0)) for truth in truths]
    )
    runs = [still_open(drawn({"s": []}, dict.fromkeys("abc", ("s",))), seed=seed) for seed in range(4)]
    margin = np.mean([run.margin for run in runs]) / 2
    assert runs[0].loose == 7
    assert margin < expected / 2
    assert np.mean([run.changing for run in runs]) == pytest.approx(expected, abs=1.5 * margin)


def test_the_only_loose_question_takes_the_blame():
    model = apply(quiz(), SetNumber(parameter=Lambda("q2", "carry"), value=0.5, is_default=True))
    found = still_open(model)
    assert found.changing > 0
    assert [node for node, _ in found.blamed] == ["q2"]
    assert found == still_open(model)


def test_a_loose_question_is_blamed_for_pushing_the_way_that_a_verdict_turned():
    model = drawn({"s": []}, {"q": ["s"]})
    for parameter, value in ((Prior("s"), 0.2), (Leak("q"), 0.1)):
        model = apply(model, SetNumber(parameter=parameter, value=value))
    assert still_open(model).blamed == [("q", pytest.approx(1))]


def test_the_margin_is_students_for_the_number_of_draws():
    spread = np.random.default_rng(0).standard_t(robustness.DRAWS - 1, 200_000)
    assert np.mean(abs(spread) < robustness._T_95) == pytest.approx(0.95, abs=0.003)


@pytest.mark.slow
def test_giving_shares_leaves_fewer_verdicts_open():
    model = rich_model(0, defaults=True)
    model = elicit(model, together=0.3)
    said = dict.fromkeys(("a", "b", "c", "d", "q", "r", "m1"), 0.55) | {"m2": 0.3}
    before, after = still_open(model), still_open(elicit(model, said))
    assert 0 < after.changing < before.changing
    assert 0.5 < sum(part for _, part in before.blamed) <= 1 + 1e-9


@pytest.mark.slow
def test_a_huge_model_is_refused():
    with pytest.raises(TooLargeError, match="too large"):
        still_open(drawn({"s": []}, {f"q{number}": ["s"] for number in range(1600)}))
