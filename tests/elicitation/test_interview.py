import math
import random
from itertools import product

import pytest

from noisygate import Floor, Lambda, Leak, ModelError, Prior
from noisygate.elicitation import implications
from noisygate.elicitation.interview import (
    ContradictionError,
    next_waiting,
    state_options,
    state_range,
    state_share,
    steps,
)
from noisygate.elicitation.meaning import meaning, sentence
from noisygate.elicitation.working_out import revise
from noisygate.model.edits import AddLink, AddQuestion, AddSkill, Batch, SetGate
from noisygate.model.judgements import asked_about
from testbed.oracles import brute_force, build, chance_right, random_model
from tests.elicitation.population import drawn, rich_model, share_among
from tests.models import equations, quiz


def stated_share(model, parameter):
    """The share that the interview's question is about, worked out from the gate itself."""
    question = model.question(parameter.question)
    is_or = question.gate == "or"
    has = {link.skill: not is_or for link in question.links}
    if isinstance(parameter, Lambda):
        has[parameter.skill] = is_or
    return float(chance_right(question, has))


@pytest.mark.parametrize("seed", range(20))
def test_counts_that_were_given_hold_whatever_the_order(seed):
    model, rng = random_model(seed), random.Random(seed)
    question = max(model.questions, key=lambda each: len(each.links))
    leak, links = Leak(question.id), [Lambda(question.id, link.skill) for link in question.links]
    model = revise(model, state_share(model, leak, float(question.gate == "and")))
    wanted = {link: rng.randint(30, 70) / 100 for link in links} | {
        leak: 0.25 if question.gate == "or" else 0.8
    }
    for parameter in rng.sample(list(wanted), len(wanted)):
        model = revise(model, state_share(model, parameter, wanted[parameter]))
    for parameter, share in wanted.items():
        assert stated_share(model, parameter) == pytest.approx(share)
        assert meaning(model, parameter).share(model.setting(parameter).value) == pytest.approx(share)
        assert f", {share * 100:.0f} " in sentence(model, parameter)


@pytest.mark.parametrize(
    ("parameter", "share", "words"),
    [
        (Lambda("q1", "add"), 0.05, "at least 10 for that skill, or at most 5 for guessing"),
        (Leak("q1"), 0.75, "73 of 100 get it right with “carry”, but 75 by guessing"),
        (Lambda("q3", "times"), 0.9, "at most 80 for lacking that skill"),
        (Leak("q3"), 0.2, "28 of 100 get it right without “times”, but only 20"),
    ],
)
def test_counts_that_contradict_each_other_are_explained(parameter, share, words):
    with pytest.raises(ContradictionError, match=words):
        state_share(quiz(), parameter, share)


def test_a_count_equal_to_the_guess_means_no_effect_even_when_everyone_guesses():
    link = Lambda("q", "s")
    model = build({"s": 0.5}, {"q": ("or", 0.3, {"s": 0.5})})
    assert revise(model, state_share(model, link, 0.3)).setting(link).value == 1
    model = build({"s": 0.5}, {"q": ("or", 1, {"s": 0.5})})
    assert revise(model, state_share(model, link, 1)) == model


def test_a_range_keeps_its_counts_when_the_guess_changes():
    link = Lambda("q1", "add")
    model = revise(quiz(), state_range(quiz(), link, (0.55, 0.82)))
    assert model.setting(link).range == (0.2, 0.5)
    model = revise(model, state_share(model, Leak("q1"), 0.5))
    assert model.setting(link).range == pytest.approx((0.18 / 0.5, 0.45 / 0.5))
    with pytest.raises(ModelError, match="must contain the value"):
        revise(model, state_range(model, link, (0.55, 0.6)))


def test_the_next_default_is_found_round_the_end():
    additions = (AddSkill(id="new"), AddQuestion(id="q5"), AddLink(question="q5", skill="add"))
    found = steps(revise(quiz(), Batch(edits=additions)))
    assert [step.id for step in found if step.is_waiting] == ["new", "q5"]
    assert [next_waiting(found, index).id for index in (0, 3, 8)] == ["new", "q5", "new"]
    assert next_waiting(steps(quiz()), 0) is None


@pytest.mark.parametrize("seed", range(10))
def test_implications_agree_with_brute_force(seed):
    model = random_model(seed, skills=7, most_links=7)
    for question in model.questions:
        skills = [link.skill for link in question.links]
        shown = implications.telling_combinations(question)
        assert (shown[0], set(shown[-1])) == ((), set(skills))
        assert len(set(map(frozenset, shown))) == (2 ** len(skills) if len(skills) <= 4 else 8)
        for states in product((False, True), repeat=len(skills)):
            has = dict(zip(skills, states, strict=True))
            held = [skill for skill in skills if has[skill]]
            assert implications.chance_with(question, held) == pytest.approx(
                float(chance_right(question, has))
            )
        log_share = brute_force(model, {question.id: True}).log_evidence
        assert implications.OverallShare(model, question).now == pytest.approx(math.exp(log_share))


@pytest.mark.parametrize("seed", range(6))
def test_the_count_of_every_link_is_the_share_in_its_group(seed):
    model = rich_model(seed)
    for link in (each for each in model.parameters() if isinstance(each, Lambda) and each.node != "m2"):
        node = model.node(link.node)
        group = {one.skill: (one.skill == link.skill) == (node.gate == "or") for one in node.links}
        means = meaning(model, link)
        assert means.share(model.setting(link).value) == pytest.approx(share_among(model, node.id, group))


def test_every_number_has_a_sentence_in_a_teachers_words():
    model = equations()
    sentences = {each: sentence(model, each) for each in model.parameters()}
    assert not [text for text in sentences.values() if "floor" in text or "auxiliary" in text]
    assert sentences[Floor("1")] == "Of 100 learners who cannot work it out, 25 guess the right answer."
    assert sentences[Prior("factorise")] == "Of 100 strong learners who have “expand”, 80 have “factorise”."
    assert sentences[Leak("2b")] == "Of 100 learners who reach this mark and have “method”, 90 get it right."


def test_a_prerequisite_is_asked_in_counts_in_any_order():
    model = drawn({"add": [], "carry": ["add"]}, {})
    for parameter, share in [(Lambda("carry", "add"), 0.1), (Prior("carry"), 0.8)]:
        model = revise(model, state_share(model, parameter, share))
    assert [share_among(model, "carry", {"add": has}) for has in (True, False)] == pytest.approx([0.8, 0.1])
    with pytest.raises(ContradictionError, match=r"90 of 100 have “carry” without “add”.*at most 80"):
        state_share(model, Lambda("carry", "add"), 0.9)


def test_options_keep_the_counts_that_were_given_or_say_why_not():
    model = revise(quiz(), state_options(quiz(), "q3", 4))
    assert model.question("q3").floor == 0.25
    assert share_among(model, "q3", {"times": False}) == pytest.approx(0.28)
    assert revise(model, state_options(model, "q3", 0)).link("q3", "times").lambda_ == pytest.approx(0.35)
    with pytest.raises(
        ContradictionError, match="28 of 100 get it right without “times”, but 50 by guessing"
    ):
        state_options(model, "q3", 2)


def test_a_switch_of_gate_keeps_the_guess_and_the_links_and_asks_for_the_slip():
    model = revise(quiz(), SetGate(question="q4", gate="and"))
    assert "25 guess the right answer" in sentence(model, Floor("q4"))
    assert model.question("q4").links == quiz().question("q4").links
    assert [step.id for step in steps(model) if step.is_waiting] == ["q4"]


def test_the_general_ability_is_never_asked_about():
    model = equations()
    found = [(step.kind, step.label, len(asked_about(model, model.node(step.id)))) for step in steps(model)]
    assert found[:4] == [
        ("Skill", "expand", 1),
        ("Skill", "factorise", 2),
        ("Skill", "formula", 1),
        ("Either of", "method", 3),
    ]
    assert found[-1] == ("Question", "Solve x(x + 4) = 12 (mark 2)", 2)
