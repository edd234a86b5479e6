import pytest

from noisygate import Lambda, Prior, elicit
from noisygate.elicitation import skill_correlation as together
from noisygate.elicitation.interview import state_range, state_share
from noisygate.elicitation.meaning import meaning
from noisygate.elicitation.skill_correlation import AbilityCount
from noisygate.elicitation.working_out import revise
from noisygate.formats.model_file import dumps, loads
from noisygate.model.edits import AddSkill, SetGate, SetValue
from testbed.oracles import build
from tests.elicitation.population import drawn, rich_model, share_among
from tests.models import equations, quiz

pytestmark = pytest.mark.filterwarnings("error")


def at_strength(model, strength):
    return elicit(model, together=strength)


def skill_shares(model):
    return {skill.id: share_among(model, skill.id) for skill in model.reported_skills}


@pytest.mark.parametrize("seed", range(6))
def test_every_share_is_kept_and_the_strength_is_read_from_the_file(seed):
    model = first = rich_model(seed)
    for strength in (0.8, 0.33, 1, 0):
        model = loads(dumps(at_strength(model, strength)).encode())
        assert together.strength(model) == strength
        assert skill_shares(model) == pytest.approx(skill_shares(first))
    assert [skill.id for skill in model.skills] == [skill.id for skill in first.skills]


def test_going_back_to_not_at_all_gives_the_same_numbers():
    model = revise(quiz(), state_range(quiz(), Prior("add"), (0.6, 0.9)))
    assert at_strength(at_strength(model, 0.7), 0).nodes == model.nodes
    blank = drawn({"a": [], "b": []}, {})
    assert at_strength(at_strength(blank, 0.7), 0).nodes == blank.nodes


def test_shares_of_nobody_and_everybody_are_kept():
    model = at_strength(build({"none": 0, "all": 1, "rare": 1e-6, "common": 0.999}, {}), 1)
    assert skill_shares(model) == pytest.approx({"none": 0, "all": 1, "rare": 1e-6, "common": 0.999})
    assert together.strength(model) == 1


def test_the_sentence_is_true_before_the_slider_is_released():
    example, model = together.illustration(quiz()), at_strength(quiz(), 0.8)
    assert ([skill.id for skill in example.skills], example.shares) == (["add", "carry"], (0.7, 0.4))
    assert example.now == pytest.approx(0.4)
    also_have = share_among(model, "carry", {"add": True})
    assert [example.also_have(0.8), together.illustration(model).now] == pytest.approx([also_have] * 2)
    assert also_have > 0.5


def test_a_share_that_cannot_be_kept_is_named():
    model = drawn({"a": [], "b": [], "both": ["a", "b"]}, {})
    for link in "ab":
        model = revise(model, SetValue(parameter=Lambda("both", link), value=0.0))
    model = at_strength(model, 1)
    model = revise(model, state_share(model, Prior("both"), 0.95))
    with pytest.warns(
        UserWarning, match="both: 40.84 .* builds on “a” and “b”, which allows no more than 25"
    ):
        assert share_among(at_strength(model, 0), "both") == pytest.approx(0.25, abs=0.001)


@pytest.mark.parametrize("seed", range(4))
def test_counts_and_ranges_given_later_are_about_all_learners(seed):
    model = at_strength(rich_model(seed), 0.6)
    plain = model.skill("c").gate == "and"
    acting = Lambda("c", "a")
    without = 0.05 if plain else 0.95
    for parameter, share in [(Prior("a"), 0.9), (acting, without), (Prior("c"), 0.8 if plain else 0.2)]:
        model = revise(model, state_share(model, parameter, share))
    assert share_among(model, "a") == pytest.approx(0.9)
    assert share_among(model, "c", {"a": plain}) == pytest.approx(0.8 if plain else 0.2)
    assert share_among(model, "c", {"a": not plain}) == pytest.approx(without)
    assert meaning(model, acting).share(model.setting(acting).value) == pytest.approx(without)
    assert together.strength(model) == 0.6

    model = at_strength(revise(model, state_range(model, Prior("a"), (0.5, 0.95))), 0.9)
    assert AbilityCount(model, Lambda("a", "ability")).range == pytest.approx((0.5, 0.95))


def test_a_new_skill_goes_with_the_others_at_once():
    model = revise(at_strength(quiz(), 0.8), AddSkill(id="new"))
    assert (share_among(model, "new"), model.skill("new").prior_is_default) == (pytest.approx(0.5), True)
    given = revise(model, state_share(model, Prior("new"), 0.4))
    assert share_among(given, "new", {"add": True}) == pytest.approx(
        share_among(given, "carry", {"add": True})
    )


def test_an_ability_that_was_drawn_by_hand_stays_until_a_strength_is_given():
    model = revise(equations(), AddSkill(id="new"))
    assert model.skills[:-1] == equations().skills
    assert [skill.id for skill in together.left_out(model)] == ["formula", "new"]
    joined = at_strength(model, together.strength(model))
    assert (together.left_out(joined), skill_shares(joined)) == ([], pytest.approx(skill_shares(model)))


def test_the_name_of_the_ability_may_be_taken():
    model = at_strength(build({"ability": 0.3, "other": 0.6}, {}), 0.5)
    assert skill_shares(model) == pytest.approx({"ability": 0.3, "other": 0.6})


def test_a_skill_whose_numbers_were_disturbed_falls_back_in_line():
    model = at_strength(drawn({"a": [], "b": [], "c": ["a", "b"], "d": []}, {}), 0.8)
    for edit in (SetValue(parameter=Prior("d"), value=0.3), SetGate(question="c", gate="or")):
        model = revise(model, edit)
    assert together.strength(model) == 0.8
    model = revise(model, state_share(model, Prior("d"), 0.5))
    assert model.skill("d").prior == pytest.approx(model.skill("a").prior)
