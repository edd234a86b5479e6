import pytest

from noisygate import limits
from noisygate.elicitation.sheet import shares
from noisygate.elicitation.working_out import revise
from noisygate.errors import ModelError
from noisygate.model import Lambda, Leak, Model, Share
from noisygate.model import edits as edit
from noisygate.model.marks import are_alike, folded
from noisygate.model.words import describe, full_label


def after(model, *edits):
    for each in edits:
        model = revise(model, each)
    return model


def worth(marks, order=None):
    return edit.SetMarks(question="q", marks=marks, order=order)


@pytest.fixture
def model():
    return after(
        Model.blank(),
        *(edit.AddSkill(id=skill) for skill in "abc"),
        edit.AddQuestion(id="q", label="23. Mass of iron", position=(400.0, 54.0)),
        edit.AddQuestion(id="qb"),
        *(edit.AddLink(question="q", skill=skill) for skill in "ab"),
        edit.SetOptions(question="q", options=4),
        edit.SetNumber(parameter=Share("q"), value=0.6, range=(0.5, 0.7), note="Last year"),
        edit.SetNumber(parameter=Lambda("q", "a"), value=0.3, note="They can look it up"),
    )


@pytest.mark.parametrize("order", [None, "fixed"])
def test_all_that_was_said_survives_marks_and_back(model, order):
    graded = after(model, worth(3, order), worth(30), worth(4))
    whole = graded.item("q")
    assert (whole.steps, whole.order) == (("qa", "qc", "qd", "qe"), order or "any")
    assert [item.id for item in graded.items] == ["q", "qb"]
    assert whole.setting("share") == model.question("q").setting("share")
    assert shares(after(model, worth(2, order)))["q"] == pytest.approx(0.6)
    for step in whole.steps:
        assert graded.question(step).options == 4
        assert graded.setting(Lambda(step, "a")) == model.setting(Lambda("q", "a"))
    assert full_label(graded, graded.question("qc")) == "23. Mass of iron (mark 2)"
    assert after(graded, worth(1)) == model


@pytest.mark.parametrize(
    "change",
    [
        edit.AddLink(question="q", skill="c"),
        edit.Delete(links=(Lambda("q", "b"),)),
        edit.SetGate(question="q", gate="or"),
        edit.SetOptions(question="q", options=0),
        edit.SetValue(parameter=Leak("q"), value=0.05),
        edit.SetValue(parameter=Share("q"), value=0.5),
        edit.SetRange(parameter=Lambda("q", "a"), range=(0.1, 0.4)),
        edit.SetNote(parameter=Leak("q"), note="Long"),
        edit.Unset(parameter=Lambda("q", "a")),
        edit.AddEither(id="either", question="q", skills=("a", "b")),
        edit.Move(positions={"q": (1.0, 2.0)}),
    ],
    ids=lambda change: change.op,
)
def test_an_edit_of_the_whole_does_what_it_does_to_a_plain_question(model, change):
    graded = after(model, worth(3))
    changed = after(graded, change)
    assert changed == after(model, change, worth(3))
    assert [question.id for question in folded(changed).questions] == ["q", "qb"]
    assert "“23. Mass of iron”" in describe(change, graded, changed)


@pytest.mark.parametrize(
    "change",
    [
        edit.TellApart(question="q"),
        edit.Rename(id="qc", label="Units"),
        edit.AddLink(question="qc", skill="c"),
        edit.SetValue(parameter=Share("qc"), value=0.3),
        edit.SetValue(parameter=Leak("qc"), value=0.3),
    ],
    ids=lambda change: change.op,
)
def test_whatever_is_said_of_one_mark_tells_them_apart(model, change):
    apart = after(model, worth(3), change)
    assert not are_alike(apart, apart.item("q"))
    assert folded(apart) is apart
    alike = after(apart, edit.TellApart(question="q", apart=False))
    assert are_alike(alike, alike.item("q"))


def test_marks_that_become_alike_keep_every_skill_and_their_average(model):
    own = edit.AddLink(question="qc", skill="c"), edit.SetValue(parameter=Share("qc"), value=0.3)
    alike = after(model, worth(3), *own, edit.TellApart(question="q", apart=False))
    assert [link.skill for link in alike.question("qd").links] == ["a", "b", "c"]
    assert alike.item("q").share == pytest.approx((0.6 + 0.3 + 0.6) / 3)


def test_marks_named_by_their_place_keep_up_with_it(model):
    apart = after(model, worth(3), edit.TellApart(question="q"), edit.Rename(id="qd", label="Units"))
    changed = after(apart, edit.Delete(nodes=("qa",)), worth(3))
    labels = [changed.question(step).label for step in changed.item("q").steps]
    assert labels == ["Mark 1", "Units", "Mark 3"]


def test_a_question_with_too_many_skills_for_any_order_starts_in_fixed_order(model):
    skills = [f"s{number}" for number in range(limits.ANY_ORDER_SKILLS)]
    links = [edit.AddLink(question="q", skill=skill) for skill in skills]
    wide = after(model, edit.Batch(edits=(*(edit.AddSkill(id=skill) for skill in skills), *links)))
    assert after(wide, worth(2)).item("q").order == "fixed"
    with pytest.raises(ModelError, match="let each mark build on the one before"):
        after(wide, worth(2, "any"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (worth(0), "from 1 to 50 marks, not 0"),
        (worth(51), "from 1 to 50 marks, not 51"),
        (edit.SetMarks(question="qa", marks=2), "one mark of “23. Mass of iron”"),
        (edit.SetMarks(question="a", marks=2), "is a skill"),
        (edit.TellApart(question="qb"), "no marks to tell apart"),
    ],
)
def test_refusals(model, change, message):
    with pytest.raises(ModelError, match=message):
        after(model, worth(2), change)
