"""Settling differences, through the commands that the browser sends."""

import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, Prior
from noisygate.elicitation.experts.blind import blind_copy
from noisygate.formats.model_file import loads
from noisygate.model import Share, Together
from noisygate.model.edits import AddEither, AddLink, Delete, SetGate, SetValue
from noisygate.model.judgements import options_of
from noisygate.ui.core.opinions import key_of
from noisygate.ui.features.compare.commands import add_file
from testbed.oracles import any_model, rich_model, with_value
from tests.elicitation.test_pooling import MINE, SUMS, THEIRS, another_expert, edited, numbers
from tests.models import equations, quiz
from tests.ui.user import User


def with_prior(value):
    return with_value(quiz(), Prior("add"), value)


@pytest.mark.parametrize("seed", range(6))
def test_pooling_everything_is_what_the_library_gives(seed, tmp_path):
    mine, ben, cy = (another_expert(any_model(seed), 10 * seed + n) for n in range(3))
    user = User(tmp_path, mine, Ben=ben, Cy=cy)
    assert user.do("settle", how="pool") == user.open == []
    pooled = ng.pool([mine, ben, cy])
    said = [each for each, setting in pooled.settings() if not setting.is_default]
    assert [user.saved.model.setting(each).value for each in said] == [
        pooled.setting(each).value for each in said
    ]
    assert [user.saved.model.setting(each).range for each in said] == [
        pooled.setting(each).range for each in said
    ]
    assert len(user.saved.history()) == 2


@pytest.mark.parametrize("seed", range(10))
def test_taking_everything_from_an_earlier_point_gives_its_conclusions(seed, tmp_path):
    def without_junctions(model):
        skills = tuple(skill.model_copy(update={"auxiliary": False}) for skill in model.skills)
        return model.model_copy(update={"skills": skills, "graded": ()})

    earlier, later = without_junctions(rich_model(seed)), without_junctions(rich_model(seed + 100))
    user = User(tmp_path, earlier, Later=later)
    assert user.do("settle", how="take", expert="Later") == []
    answers = {question.id: number % 2 == 0 for number, question in enumerate(later.questions)}
    assert ng.infer(user.saved.model, answers).mastery == pytest.approx(ng.infer(later, answers).mastery)
    user.state.sources.clear()
    assert user.do("compare_with_step", step=1) == user.do("settle", how="take", expert="Step 1") == []
    assert numbers(user.saved.model) == numbers(earlier)


def test_a_default_differs_only_in_the_history(tmp_path):
    assert User(tmp_path, quiz(), Ben=blind_copy(quiz(), "Ben", with_links=True)).open == []
    user = User(tmp_path, blind_copy(quiz(), "Ben", with_links=True))
    user.saved.apply(SetValue(parameter=Prior("add"), value=0.9))
    user.do("compare_with_step", step=1)
    assert user.open == [Prior("add")]
    assert "nothing was done" in user.do("settle", how="pool")[0]
    assert "no such step" in user.do("compare_with_step", step=9)[0]


def test_nobody_counts_twice_in_a_later_pool(tmp_path):
    first = User(tmp_path, with_prior(0.1), Ben=with_prior(0.2), Cy=with_prior(0.9))
    first.do("settle", how="pool")
    assert User(tmp_path, first.saved.model, Ben=with_prior(0.2), Cy=with_prior(0.9)).open == []
    # After a discussion Cy thinks again, and Di joins in.
    second = User(tmp_path, first.saved.model, Cy=with_prior(0.5), Di=with_prior(0.4))
    second.do("settle", how="pool")
    assert second.saved.model.skill("add").prior == pytest.approx((0.1 + 0.2 + 0.5 + 0.4) / 4)


def test_numbers_that_came_with_a_gate_are_not_a_second_opinion(tmp_path):
    link, switched = Lambda("q2", "carry"), edited(quiz(), SetGate(question="q2", gate="or"))
    user = User(tmp_path, quiz(), Ben=with_value(switched, link, 0.5), Cy=with_value(switched, link, 0.9))
    assert user.open == ["q2"]
    user.do("settle", how="take", expert="Ben", row=key_of("q2"))
    assert user.open == [link]
    user.do("settle", how="pool")
    assert numbers(user.saved.model)[link] == (0.7, (0.5, 0.9))


def test_what_is_kept_can_be_reopened_and_what_is_undone_opens_again(tmp_path):
    user = User(tmp_path, quiz(), Ben=with_value(with_prior(0.1), Floor("q2"), 0.25))
    user.do("tick_difference", row=key_of(Prior("add")))
    user.do("settle", how="keep")
    assert (user.open, user.saved.undo_summary) == ([Floor("q2")], None)
    user.do("settle", how="take", expert="Ben")
    assert (user.open, user.saved.undo_summary) == ([], "Took the guess on “q2” from Ben")
    user.do("undo")
    user.do("reopen_differences")
    assert user.open == [Prior("add"), Floor("q2")]


def test_an_either_of_and_the_ability_come_and_go_with_their_links(tmp_path):
    either = edited(quiz(), AddEither(id="j", question="q2", skills=("carry", "times")))
    apart = edited(equations(), Delete(nodes=("ability",)))
    for mine, theirs in ((quiz(), either), (either, quiz()), (apart, equations()), (equations(), apart)):
        user = User(tmp_path, mine, Ben=theirs)
        assert user.do("settle", how="take", expert="Ben") == []
        assert numbers(user.saved.model) == numbers(theirs)


def test_what_only_a_colleague_has_can_be_added(tmp_path):
    user = User(tmp_path, edited(equations(), Delete(nodes=("2", "formula"))), Ben=equations())
    comparison = user.state.comparison(user.saved.model)
    assert [entry.id for entry in comparison.only_in(*reversed(comparison.experts))] == ["formula", "2"]
    assert user.do("adopt", expert="Ben", id="2") == []
    assert (numbers(user.saved.model), user.saved.model.graded) == (numbers(equations()), equations().graded)


def test_a_link_that_would_close_a_loop_is_refused(tmp_path):
    mine, ben = (
        edited(quiz(), AddLink(question=a, skill=b)) for a, b in (("add", "carry"), ("carry", "add"))
    )
    user = User(tmp_path, mine, Ben=ben)
    assert "build on itself" in user.do("settle", how="take", expert="Ben", row=key_of("carry"))[0]
    assert user.do("settle", how="take", expert="Ben") == user.open == []


def test_what_is_no_model_is_explained(tmp_path):
    user = User(tmp_path, quiz())
    add_file(user.state, "reply.json", b"{")
    assert (user.state.sources, user.state.problem.split("\n")[0]) == (
        [],
        "reply.json cannot be read as a model.",
    )
    assert "No model here" in user.do("compare_with_model", link="http://[/draw?model=nothing")[0]
    assert "you have open" in user.do("compare_with_model", link=f"draw?model={user.saved.id}")[0]


def test_a_colleagues_copy_stays_multiple_choice(tmp_path):
    user = User(tmp_path, with_value(with_value(quiz(), Floor("q2"), 0.25), Leak("q1"), 0.37))
    user.do("prepare_comparison", colleague="Ben")
    user.do("ask_colleague", by="file")
    (copy,) = (loads(reply.file.data) for reply in user.visit.replies if reply.file)
    stated = {each: one.value for each, one in copy.settings() if not one.is_default}
    assert stated == {Floor("q2"): 0.25}
    assert User(tmp_path, user.saved.model, Ben=copy).open == []


@pytest.mark.parametrize(("mine", "theirs"), [(0.8, 0.8), (0.8, None), (None, 0.8), (0, 0.8)])
def test_there_is_one_row_for_each_thing_that_people_said(mine, theirs, tmp_path):
    me, ben = (
        ng.elicit(SUMS, MINE, together=mine),
        ng.elicit(SUMS, THEIRS | {"1": MINE["1"]}, together=theirs),
    )
    user = User(tmp_path, me, Ben=ben)
    rows = [each.node for each in user.open]
    assert rows == [""] * (theirs not in (None, mine)) + ["add", "carry", "2", "3"]
    assert user.do("settle", how="pool") == user.open == []
    assert ng.shares(user.saved.model) == pytest.approx(ng.shares(ng.pool([me, ben])))
    user.do("undo")
    user.do("reopen_differences")
    assert user.do("settle", how="take", expert="Ben") == user.open == []
    assert ng.shares(user.saved.model) == pytest.approx(ng.shares(ben))


def test_a_share_is_compared_even_where_the_drawing_differs(tmp_path):
    ben = ng.elicit(edited(SUMS, SetGate(question="2", gate="or")), MINE | {"2": 0.4}, options={"2": 4})
    user = User(tmp_path, ng.elicit(edited(SUMS, SetGate(question="2", gate="and")), MINE), Ben=ben)
    assert user.open == ["2", Share("2")]
    assert user.do("settle", how="take", expert="Ben", row=key_of("2")) == []
    question = user.saved.model.question("2")
    assert (question.gate, question.options, question.share, user.open) == ("or", 4, 0.15, [Share("2")])


def test_a_share_that_nobody_gave_stays_out_of_the_pool(tmp_path):
    mine = ng.elicit(SUMS, MINE, together=0.8)
    assert User(tmp_path, mine, Ben=blind_copy(mine, "Ben", with_links=True)).open == []


def test_an_ability_that_was_drawn_by_hand_is_compared_as_a_strength(tmp_path):
    ben = ng.elicit(blind_copy(equations(), "Ben", with_links=True), {"expand": 0.5}, together=1)
    user = User(tmp_path, equations(), Ben=ben)
    assert user.open == [Together(), Share("expand")]
    assert user.do("settle", how="take", expert="Ben", row=key_of(Share("expand"))) == []
    assert ng.shares(user.saved.model)["expand"] == pytest.approx(0.5)


def test_a_pooled_guess_is_not_shown_as_an_open_question():
    three, five = (with_value(quiz(), Floor("q2"), 1 / options) for options in (3, 5))
    questions = [model.question("q2") for model in (quiz(), three, ng.pool([three, five]))]
    assert list(map(options_of, questions)) == [0, 3, None]
