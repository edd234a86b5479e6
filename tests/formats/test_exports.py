"""Other people's software loads our files and finds our posteriors."""

from itertools import product
from xml.etree import ElementTree

import pyagrum as gum
import pytest

import noisygate as ng
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.exports import EXPORTS
from noisygate.formats.nets.variables import identifiers
from noisygate.formats.nets.xdsl_reading import read_xdsl
from noisygate.model.edits import Move, apply
from testbed.workloads import learners, scattered, with_guessing, with_marks
from tests.formats.samples import awkward_model, layered_model, mixed_model, model_of, question_of
from tests.models import equations

BY_KEY = {export.key: export for export in EXPORTS}
FULL_TABLES = ["bif", "xmlbif", "net", "xdsl-tables"]
MODELS = {
    "mixed": mixed_model(),
    "layered": layered_model(),
    "skills": awkward_model(),
    "questions": awkward_model(as_skills=False),
    "any order": with_guessing(with_marks(scattered(4, 5, 2), every=2), share=0.4),
    "many marks": with_marks(scattered(3, 2, 2), every=2, marks=12),
}


def written(tmp_path, key, model):
    # pyAgrum knows XMLBIF by another ending.
    path = tmp_path / f"model{BY_KEY[key].ending.replace('xmlbif', 'bifxml')}"
    path.write_bytes(BY_KEY[key].write(model))
    return str(path)


def case_for(model):
    """Evidence, and the chance of having each skill under it, by the names in the exported file."""
    names = identifiers(model)
    answers = {question.id: index % 3 == 1 for index, question in enumerate(model.questions)}
    evidence = {names[question]: "right" if right else "wrong" for question, right in answers.items()}
    for graded in (graded for graded in model.graded if graded.order == "any"):
        answers[graded.id] = sum(answers.pop(step) for step in graded.steps)
        evidence = {
            name: state for name, state in evidence.items() if name not in map(names.get, graded.steps)
        }
        evidence[names[graded.id]] = f"marks_{answers[graded.id]}"
    return evidence, {names[skill]: chance for skill, chance in ng.infer(model, answers).mastery.items()}


def check_in_pyagrum(path, model):
    evidence, expected = case_for(model)
    engine = gum.LazyPropagation(gum.loadBN(path))
    engine.setEvidence(evidence)
    found = {skill: engine.posterior(skill)[{skill: "has"}] for skill in expected}
    # pyAgrum parses some formats in single precision.
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("key", ["bif", "xmlbif", "net"])
@pytest.mark.parametrize("name", MODELS)
def test_pyagrum_finds_our_posteriors(tmp_path, key, name):
    check_in_pyagrum(written(tmp_path, key, MODELS[name]), MODELS[name])


def test_pyagrum_reads_xdsl_only_with_the_parents_reversed(tmp_path):
    """Unlike GeNIe and pgmpy. If this fails, pyAgrum has changed: update the docs and the XDSL reader."""
    model = MODELS["mixed"]
    tree = ElementTree.parse(path := written(tmp_path, "xdsl-tables", model))
    for parents in tree.iter("parents"):
        parents.text = " ".join(reversed(parents.text.split()))
    for shape in tree.iter("node"):
        shape.find("name").text = shape.get("id")
    tree.write(path)
    check_in_pyagrum(path, model)


def saved_by_pyagrum(tmp_path, key, model):
    gum.saveBN(gum.loadBN(written(tmp_path, key, model)), str(tmp_path / "saved.xdsl"))
    return (tmp_path / "saved.xdsl").read_bytes()


@pytest.mark.parametrize(("key", "order"), [("bif", "pyagrum"), ("xdsl-tables", "genie")])
def test_xdsl_that_pyagrum_saved_is_asked_about_and_keeps_each_lambda_on_its_link(tmp_path, key, order):
    skills = [{"id": name, "prior": 0.5} for name in "abc"]
    lambdas = {"a": 0, "b": 0.8, "c": 0.35}
    data = saved_by_pyagrum(tmp_path, key, model_of(skills, [question_of("q", "and", 0.1, lambdas)]))
    with pytest.raises(ChoiceNeededError) as asked:
        read_xdsl(data)
    assert (asked.value.option, order in asked.value.choices) == ("order", True)
    links = read_xdsl(data, order=order).model.question("q").links
    assert {link.skill: link.lambda_ for link in links} == pytest.approx(lambdas, abs=1e-6)


def test_pyagrums_order_is_not_asked_about_where_it_makes_no_difference(tmp_path):
    skills = [{"id": name, "prior": 0.5} for name in "ab"]
    model = model_of(skills, [question_of("q", "and", 0.5, {"a": 0.5, "b": 0.5})])
    assert read_xdsl(saved_by_pyagrum(tmp_path, "bif", model)).model.questions == model.questions


def test_a_deep_net_that_lost_our_properties_gives_the_same_posteriors(tmp_path):
    model, _ = read_xdsl(saved_by_pyagrum(tmp_path, "bif", MODELS["layered"]), order="pyagrum")
    evidence, expected = case_for(MODELS["layered"])
    found = ng.infer(model, {name: state == "right" for name, state in evidence.items()}).mastery
    assert {skill: found[skill] for skill in expected} == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("key", "said"),
    [
        ("json", []),
        ("xlsx", ["positions"]),
        (
            "bif",
            ["positions", "1 range", "1 note", "defaults", "each mark", "“ability”", "“1” is question_1"],
        ),
        ("net", ["1 range", "1 note", "defaults", "each mark", "“ability”", "“1” is question_1"]),
        ("xdsl", ["each mark", "“ability”"]),
    ],
)
def test_an_export_names_just_what_it_loses(key, said):
    model = apply(layered_model(), Move(positions={"expand": (1.0, 2.0)}))
    text = " ".join(BY_KEY[key].losses(model))
    every = ["positions", "1 range", "1 note", "defaults", "each mark", "“ability”", "“1” is question_1"]
    assert [words for words in every if words in text] == said
    assert BY_KEY[key].losses(mixed_model()) == []


@pytest.mark.parametrize("key", ["xdsl", "xdsl-tables"])
@pytest.mark.parametrize("name", ["any order", "many marks"])
def test_xdsl_reads_back_with_its_marks_in_any_order(key, name):
    model, notes = read_xdsl(BY_KEY[key].write(MODELS[name]))
    assert (model.graded, notes) == (MODELS[name].graded, ())
    (answers,) = learners(model, 1)
    assert ng.infer(model, answers).mastery == pytest.approx(ng.infer(MODELS[name], answers).mastery)


@pytest.mark.parametrize("name", ["any order", "many marks"])
def test_a_total_of_noisy_gates_counts_the_right_answers_whichever_state_they_list_first(name):
    nodes = ElementTree.fromstring(BY_KEY["xdsl"].write(MODELS[name])).find("nodes")
    states = {node.get("id"): [state.get("id") for state in node.iter("state")] for node in nodes}
    totals = nodes.findall("deterministic")
    assert totals
    assert ["wrong", "right"] in states.values()
    worth = {"wrong": 0, "right": 1} | {f"marks_{marks}": marks for marks in range(13)}
    for total in totals:
        cases = product(*(states[parent] for parent in total.findtext("parents").split()))
        expected = [f"marks_{sum(map(worth.get, case))}" for case in cases]
        assert total.findtext("resultingstates").split() == expected


def test_a_total_that_lost_our_properties_is_left_out_and_named(tmp_path):
    model, notes = read_xdsl(saved_by_pyagrum(tmp_path, "bif", equations("any")), order="pyagrum")
    assert (model.graded, len(model.questions)) == ((), 3)
    assert any("each of its marks as a separate question" in note and "question_2" in note for note in notes)


def test_other_tools_are_told_how_to_take_marks_in_each_order():
    in_order, in_any = (" ".join(BY_KEY["bif"].losses(equations(order))) for order in ("fixed", "any"))
    assert ("the third to wrong" in in_order, "marks_2" in in_order) == (True, False)
    assert ("the third to wrong" in in_any, "marks_2" in in_any) == (False, True)


def test_full_tables_are_refused_for_very_many_marks():
    model = with_marks(scattered(3, 5, 1), marks=50)
    with pytest.raises(ng.FormatError, match="“q0” has 50; export as XDSL with noisy gates"):
        BY_KEY["bif"].write(model)
    assert len(BY_KEY["xdsl"].write(model)) < 1_000_000


def test_xdsl_of_a_version_1_model_says_that_it_leaves_out_notes():
    model = model_of([{"id": "a", "prior": 0.5, "prior_note": "a guess"}], [])
    assert b"a guess" not in BY_KEY["xdsl"].write(model)
    assert BY_KEY["xdsl"].losses(model) == ["Leaves out 1 note."]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("key", "name"),
    # pgmpy's NET reader takes the word "node" for a declaration even inside a label or another name.
    [
        (key, name)
        for key in FULL_TABLES
        for name in ("mixed", "layered", "skills", "any order", "many marks")
        if (key, name) != ("net", "skills")
    ],
)
def test_pgmpy_finds_our_posteriors(tmp_path, key, name):
    from pgmpy import readwrite
    from pgmpy.inference import VariableElimination

    reader = {"bif": "BIF", "xmlbif": "XMLBIF", "net": "NET", "xdsl-tables": "XDSL"}[key]
    net = getattr(readwrite, f"{reader}Reader")(written(tmp_path, key, MODELS[name])).get_model()
    evidence, expected = case_for(MODELS[name])
    engine = VariableElimination(net)
    for skill in expected:
        posterior = engine.query([skill], evidence, elimination_order="MinFill", show_progress=False)
        assert posterior.get_value(**{skill: "has"}) == pytest.approx(expected[skill], abs=1e-12)


def test_safe_ids_are_kept_and_the_others_made_unique():
    ids = ["a b", "a-b", "a_b", "A_b", "a_b_2", "table", "1st", "分数", "小数"]
    names = identifiers(model_of([{"id": name, "prior": 0.5} for name in ids], []))
    assert [names[name] for name in ids] == [
        *("a_b_3", "a_b_4", "a_b", "A_b_5", "a_b_2", "skill_table", "skill_1st", "skill", "skill_2")
    ]


@pytest.mark.parametrize("export", EXPORTS, ids=BY_KEY)
def test_only_full_tables_are_refused_for_a_very_wide_gate(export):
    skills = [{"id": f"s{index}", "prior": 0.5} for index in range(200)]
    model = model_of(skills, [question_of("wide", "or", 0.1, {skill["id"]: 0.5 for skill in skills})])
    if export.key in FULL_TABLES:
        with pytest.raises(ng.FormatError, match="“wide” has 200 links; export as XDSL with noisy gates"):
            export.write(model)
    else:
        assert export.write(model)


@pytest.mark.parametrize("export", EXPORTS, ids=BY_KEY)
def test_blank_models_and_control_characters_can_be_written(export):
    assert export.write(ng.Model.blank())
    assert export.write(model_of([{"id": "a\x00\x1b", "prior": 0.5}], [], name="\x07"))
