import random
from dataclasses import replace
from statistics import fmean

import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, Prior
from noisygate.elicitation.experts.blind import blind_copy
from noisygate.fitting.fit import expert_weights
from noisygate.formats.model_file import dumps, loads
from noisygate.model import edits
from noisygate.model.edits import AddLink, AddSkill, Delete, Rename, SetGate, SetNote, SetNumber, SetValue
from noisygate.model.words import origin_in_words
from testbed.oracles import any_model, build, rich_model, with_value
from tests.elicitation.population import drawn as drawing
from tests.models import equations, quiz


def edited(model, *changes):
    return edits.apply(model, edits.Batch(edits=changes))


def numbers(model):
    return {parameter: (setting.value, setting.range) for parameter, setting in model.settings()}


def another_expert(model, seed):
    """The same drawing, with other values, some ranges and some defaults."""
    rng, changes = random.Random(seed), []
    for parameter in model.parameters():
        low, value, high = sorted(rng.random() for _ in range(3))
        span, is_default = (low, high) if rng.random() < 0.3 else None, rng.random() < 0.3
        changes.append(SetNumber(parameter=parameter, value=value, range=span, is_default=is_default))
    return edited(model, *changes)


@pytest.mark.parametrize("seed", range(12))
def test_a_pool_is_the_weighted_mean_of_those_who_set_a_number(seed):
    models, weights = [another_expert(any_model(seed), 10 * seed + n) for n in range(3)], [3, 1, 0.5]
    pooled = ng.pool(models, weights)
    assert list(pooled.parameters()) == list(models[0].parameters())
    assert pooled.graded == models[0].graded
    for parameter, setting in pooled.settings():
        said = [(model.setting(parameter), weight) for model, weight in zip(models, weights, strict=True)]
        given = [pair for pair in said if not pair[0].is_default] or said
        reach = [end for each, _ in given for end in each.range or [each.value]]
        assert setting.value == pytest.approx(fmean([one.value for one, _ in given], [w for _, w in given]))
        assert setting.range == ((min(reach), max(reach)) if len(reach) > 1 else None)
        assert setting.is_default == all(each.is_default for each, _ in said)


@pytest.mark.parametrize("seed", range(6))
def test_experts_who_agree_change_nothing(seed):
    model = another_expert(any_model(seed), seed)
    assert ng.pool([model]) == ng.pool([model, model, model]) == model


def test_notes_keep_their_authors_and_the_number_says_where_it_came_from():
    ann = edited(quiz("Test (Ann)"), SetNote(parameter=Prior("add"), note="Taught twice"))
    ben = edited(
        with_value(quiz("Test (Ben)"), Prior("add"), 0.4), SetNote(parameter=Prior("add"), note="Rushed")
    )
    pooled = ng.pool([ann, ben], [2, 1]).setting(Prior("add"))
    assert pooled.note == "Taught twice\nBen: Rushed"
    assert origin_in_words(pooled, Prior("add")) == "Pooled from 70% (Ann) × 2, 40% (Ben)."


def test_the_longest_notes_still_fit():
    models = [
        edited(with_value(quiz(), Prior("add"), n / 10), SetNote(parameter=Prior("add"), note=str(n) * 5000))
        for n in range(3)
    ]
    assert ng.pool(models).skill("add").prior_note == "0" * 5000


def test_a_missing_guess_is_zero_only_from_someone_who_set_the_question():
    choice, blank = with_value(quiz(), Floor("q2"), 0.25), blind_copy(quiz(), "Ben", with_links=True)
    assert numbers(ng.pool([quiz(), choice]))[Floor("q2")] == (0.125, (0, 0.25))
    assert ng.pool([blank, choice]).questions == choice.questions


def test_a_link_counts_for_those_who_have_both_its_ends():
    drawn = edited(quiz(), AddLink(question="q3", skill="add"))
    without_skill = edited(quiz(), Delete(nodes=("add",)))
    assert numbers(ng.pool([quiz(), drawn, without_skill]))[Lambda("q3", "add")] == (0.6, (0.2, 1))
    assert numbers(ng.pool([without_skill, quiz()])) == numbers(quiz())


def test_ids_and_then_labels_match():
    def named(ids, labels, priors):
        model = build(dict(zip(ids, priors, strict=True)), {"q": ("and", 0.1, {ids[0]: 0.2})})
        return edited(model, *(Rename(id=each, label=label) for each, label in zip(ids, labels, strict=True)))

    mine = named(["s1", "s2"], ["Adding", "Carrying"], [0.2, 0.6])
    expected = {Prior("s1"): (0.3, (0.2, 0.4)), Prior("s2"): (0.7, (0.6, 0.8))}
    expected |= {Leak("q"): (0.1, None), Lambda("q", "s1"): (0.2, None)}
    assert numbers(ng.pool([mine, named(["x", "y"], [" adding", "CARRYING"], [0.4, 0.8])])) == expected
    with pytest.warns(UserWarning, match="is matched by its name"):
        assert numbers(ng.pool([mine, named(["s2", "s1"], ["Adding", "Carrying"], [0.4, 0.8])])) == expected
    with pytest.warns(UserWarning, match="“Sums” is taken to be “Adding”"):
        assert numbers(ng.pool([mine, named(["s1", "s2"], ["Sums", "Carrying"], [0.4, 0.8])])) == expected
    with pytest.warns(UserWarning, match="“Adding” is matched by its name"):
        extra = ng.pool([mine, named(["s2", "s1"], ["Adding", "Halving"], [0.4, 0.8])])
    assert [(skill.label, skill.prior) for skill in extra.skills] == [
        ("Adding", 0.3),
        ("Carrying", 0.6),
        ("Halving", 0.8),
    ]


def test_the_ability_junctions_and_marks_match_by_what_they_are():
    text = dumps(with_value(equations(), Leak("2b"), 0.3))
    for old, new in (("ability", "g"), ("method", "either"), ("2a", "first"), ("2b", "second")):
        text = text.replace(f'"{old}"', f'"{new}"')
    pooled = ng.pool([equations(), loads(text)])
    assert numbers(pooled) == numbers(equations()) | {Leak("2b"): (0.2, (0.1, 0.3))}


def test_gates_that_differ_need_a_choice_and_then_only_like_numbers_count():
    switched = [
        with_value(edited(quiz(), SetGate(question="q2", gate="or")), Lambda("q2", "carry"), value)
        for value in (0.5, 0.7)
    ]
    with pytest.raises(ng.ModelError, match=r"question q2: its gates differ \(expert 1: AND.*expert 2: OR"):
        ng.pool([quiz(), *switched])
    assert ng.pool([quiz(), *switched], follow=0) == quiz()
    pooled = ng.pool([quiz(), *switched], follow={"q2": 2})
    assert (pooled.question("q2").gate, numbers(pooled)[Lambda("q2", "carry")]) == ("or", (0.6, (0.5, 0.7)))


def test_numbers_set_under_the_default_gate_are_a_choice_of_gate():
    copy = with_value(blind_copy(quiz(), "Ben", with_links=True), Lambda("q1", "add"), 0.5)
    with pytest.raises(ng.ModelError) as refusal:
        ng.pool([quiz(), copy])
    assert [problem.split(":")[0] for problem in refusal.value.problems] == ["question q1"]


def test_an_either_of_is_not_mixed_with_plain_links():
    either = edited(quiz(), edits.AddEither(id="j", question="q2", skills=("carry", "times")))
    with pytest.raises(ng.ModelError, match=r"question q2: .*with either “carry or times”"):
        ng.pool([quiz(), either])
    assert ng.pool([quiz(), either], follow=0) == quiz()


def test_priors_for_different_learners_are_never_averaged():
    linked = edited(quiz(), AddLink(question="carry", skill="add"))
    with pytest.raises(ng.ModelError, match=r"skill carry: .*builds on nothing; expert 2: builds on “add”"):
        ng.pool([quiz(), linked])
    assert ng.pool([with_value(quiz(), Prior("carry"), 0.1), linked], follow=1).skills == linked.skills
    silent = edited(quiz(), SetNumber(parameter=Prior("carry"), value=0.5, is_default=True))
    pooled = numbers(ng.pool([silent, with_value(linked, Lambda("carry", "add"), 0)]))
    assert (pooled[Prior("carry")], pooled[Lambda("carry", "add")]) == ((0.4, None), (0.5, (0, 1)))


def test_links_that_would_form_a_cycle_name_who_drew_them():
    bare = edited(ng.Model.blank(), AddSkill(id="a"), AddSkill(id="b"))
    models = [edited(bare, AddLink(question=child, skill=skill)) for child, skill in ("ab", "ba")]
    with pytest.raises(ng.ModelError, match=r"form a cycle.*expert 2 has “a” before “b”"):
        ng.pool(models)
    assert [len(skill.links) for skill in ng.pool(models, follow=1).skills] == [0, 1]


def test_marks_that_differ_need_a_choice():
    separate = edited(with_value(equations(), Leak("2b"), 0.9), edits.SetSteps(id="2", steps=()))
    with pytest.raises(
        ng.ModelError, match=r"question 2a: it is worth 2 marks \(2a, 2b\) for expert 1 but right"
    ):
        ng.pool([equations(), separate])
    assert ng.pool([equations(), separate], follow=0) == equations()
    assert ng.pool([equations(), separate], follow={"2a": 1}) == separate


@pytest.mark.parametrize("seed", range(25))
def test_any_models_pool_once_one_is_followed(seed):
    models = [rich_model(3 * seed + n) for n in range(3)]
    pooled = ng.pool(models, follow=1)
    assert len(pooled.graded) >= len(models[1].graded)
    assert ng.infer(pooled, {}).exact


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"weights": [1]}, "give 2 weights"),
        ({"weights": [1, 0]}, "weight of expert 2 is 0"),
        ({"weights": [1, float("nan")]}, "above 0"),
        ({"follow": 2}, "0 to 1"),
        ({"follow": {"q9": 1}}, "no skill or question 'q9'"),
    ],
)
def test_bad_options_are_explained(options, reason):
    with pytest.raises(ng.ModelError, match=reason):
        ng.pool([quiz(), quiz()], **options)


@pytest.mark.parametrize("with_links", [True, False])
def test_a_colleagues_copy_is_the_same_whatever_was_said_of_the_drawing(with_links):
    told = edited(
        another_expert(equations(), 1),
        *(SetNote(parameter=each, note="secret") for each in equations().parameters()),
        SetValue(parameter=Floor("1"), value=0.25),
        SetGate(question="2b", gate="or"),
        SetGate(question="factorise", gate="or"),
        SetValue(parameter=Floor("2a"), value=0.45),
        Delete(nodes=("ability",)),
    ).model_copy(update={"description": "secret"})
    copy = blind_copy(told, "Ben", with_links=with_links)
    assert dumps(copy) == dumps(blind_copy(equations(), "Ben", with_links=with_links))
    assert [item.id for item in copy.items] == ["1", "2"]
    assert copy.question("1").options == 4
    assert copy.link_count == (6 if with_links else 0)
    assert all(
        replace(setting, value=0) == replace(copy.setting(Leak("1")), value=0)
        for each, setting in copy.settings()
        if each not in (Prior("method"), Floor("1"))
    )


SUMS = drawing({"add": [], "carry": ["add"]}, {"1": ["add"], "2": ["add", "carry"], "3": ["carry"]})
MINE = {"add": 0.8, "carry": 0.6, "1": 0.75, "2": 0.15, "3": 0.5}
THEIRS = {"add": 0.6, "carry": 0.3, "1": 0.45, "2": 0.1, "3": 0.2}


@pytest.mark.parametrize("strengths", [(0.8, 0.4), (None, 0.8), (0.8, None), (0, 0.8), (None, None)])
def test_shares_pool_to_their_mean_however_the_skills_go_together(strengths):
    models = [
        ng.elicit(SUMS, said, options={"2": 4}, together=strength)
        for said, strength in zip((MINE, THEIRS), strengths, strict=True)
    ]
    pooled, said = ng.pool(models), [each for each in strengths if each is not None]
    assert ng.shares(pooled) == pytest.approx({name: (MINE[name] + THEIRS[name]) / 2 for name in MINE})
    assert pooled.together == (pytest.approx(fmean(said)) if said else None)
    assert (pooled.question("2").share_range, pooled.question("2").options) == ((0.1, 0.15), 4)
    assert ng.pool([models[0]] * 2) == models[0]


def test_a_number_takes_part_only_where_someone_set_it_and_a_share_under_any_drawing():
    mine = ng.elicit(edited(SUMS, SetValue(parameter=Lambda("3", "carry"), value=0.33)), MINE)
    theirs = ng.elicit(edited(SUMS, Delete(links=(Lambda("carry", "add"),))), THEIRS)
    pooled = ng.pool([theirs, mine])
    assert pooled.setting(Lambda("3", "carry")) == mine.setting(Lambda("3", "carry"))
    assert ng.shares(pooled) == pytest.approx({name: (MINE[name] + THEIRS[name]) / 2 for name in MINE})


def test_a_share_is_heard_beside_numbers_that_were_all_set_by_hand():
    by_hand = edited(
        SUMS, SetValue(parameter=Leak("1"), value=0.3), SetValue(parameter=Lambda("1", "add"), value=0.1)
    )
    typed = ng.elicit(SUMS, {"1": 0.8})
    pooled = ng.pool([by_hand, typed])
    assert pooled.question("1").leak == pytest.approx((0.3 + typed.question("1").leak) / 2)
    assert ng.shares(by_hand)["1"] + 0.15 < ng.shares(pooled)["1"] < 0.65


def test_options_and_the_order_of_marks_need_a_choice_and_reach_a_colleague():
    four, five = (ng.elicit(SUMS, MINE, options={"2": count}) for count in (4, 5))
    with pytest.raises(ng.ModelError, match="question 2: its options differ"):
        ng.pool([four, five])
    assert ng.pool([ng.elicit(SUMS, MINE), five]).question("2").options == 5
    fixed, free = (
        ng.elicit(
            edited(SUMS, edits.SetSteps(id="m", steps=("1", "3"), order=order)),
            {"m": share},
            options={"2": 4},
        )
        for order, share in (("fixed", 0.3), ("any", 0.6))
    )
    with pytest.raises(ng.ModelError, match="but worth 2 marks in any order"):
        ng.pool([fixed, free])
    assert ng.shares(ng.pool([free, ng.elicit(free, {"m": 0.4})]))["m"] == pytest.approx(0.5)
    copy = blind_copy(edited(free, SetGate(question="2", gate="or")), "Ben", with_links=True)
    assert (copy.graded[0].order, copy.graded[0].share, copy.question("2").floor) == ("any", None, 0.25)


def test_agreement_never_makes_a_number_count_for_more():
    close = [
        ng.elicit(SUMS, {name: share + step for name, share in MINE.items()}, together=0.8)
        for step in (0, 0.01)
    ]
    by_hand = [with_value(quiz(), Lambda("q1", "add"), value) for value in (0.13, 0.12)]
    assert [expert_weights(ng.pool(models), 10).max() for models in (close, by_hand)] == [10, 10]
