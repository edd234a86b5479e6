import pytest

from noisygate import Floor
from noisygate.elicitation import skill_correlation as together
from noisygate.examples import EXAMPLES
from noisygate.inference import full_table
from noisygate.model.entries import is_junction
from noisygate.model.structure import prerequisites


def test_the_first_example_is_figure_1_of_the_paper():
    model = EXAMPLES[0].load()
    assert EXAMPLES[0].key == "multiplication"
    assert {q.id: (q.gate, [link.skill for link in q.links]) for q in model.questions} == {
        "q1": ("or", ["finger", "long"]),
        "q2": ("or", ["long"]),
    }


def test_the_next_two_are_larger_and_mix_the_gates():
    models = [example.load() for example in EXAMPLES[1:3]]
    assert [(len(model.skills), len(model.questions)) for model in models] == [(6, 15), (12, 40)]
    assert all({question.gate for question in model.questions} == {"and", "or"} for model in models)


def test_the_fractions_example_uses_all_of_format_version_2():
    model = next(example for example in EXAMPLES if example.key == "fractions").load()
    assert {skill.id for skill in model.children(model.general_ability.id)} == {
        skill.id for skill in model.reported_skills
    }
    assert together.in_words(together.strength(model)) == "strongly"
    assert [skill.id for skill in model.skills if is_junction(skill)] == ["compare"]
    assert [skill.id for skill in prerequisites(model, model.skill("add_mixed"))] == ["add_unlike"]
    assert model.setting(Floor("which_decimal")).value == 1 / 4
    assert [len(graded.steps) for graded in model.graded] == [3, 2]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_an_example_is_complete_and_fits_the_canvas(example):
    model = example.load()
    assert model.name == example.title
    assert "numbers are illustrative" in model.description

    labels = [node.label for node in (*model.nodes, *model.graded)]
    assert len(set(labels)) == len(labels)
    assert max(map(len, labels)) < 45

    assert all(question.links for question in model.questions)
    linked = {link.skill for node in model.nodes for link in node.links}
    assert linked == {skill.id for skill in model.skills}

    settings = [model.setting(parameter) for parameter in model.parameters()]
    assert not any(setting.is_default for setting in settings)
    assert any(setting.note for setting in settings)

    # Whatever their skills, anyone can give any answer, so nothing that a newcomer tries is impossible.
    assert all(full_table(question).min() > 0 for question in model.questions)
    assert all(0 < skill.prior < 1 for skill in model.reported_skills)
