import math
from html.parser import HTMLParser

import pytest

from noisygate import Lambda, Leak, Model, Prior, infer, timings
from noisygate.analysis.review import review
from noisygate.analysis.simulation import simulate
from noisygate.elicitation.meaning import sentence
from noisygate.examples import EXAMPLES
from noisygate.model.edits import (
    AddLink,
    AddQuestion,
    AddSkill,
    Batch,
    Move,
    Rename,
    RenameModel,
    SetNote,
    apply,
)
from noisygate.report import curves, graph, render
from testbed.oracles import EDGES, brute_force, build, random_model, with_value
from testbed.ranges import ranged, with_ranges
from testbed.workloads import wide
from tests.models import equations

MODEL = build({"a": 0.5, "b": 0.6}, {"q": ("or", 0.1, {"a": 0.2, "b": 0.4}), "r": ("and", 0.1, {"b": 0.3})})


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self._text = [], set(), []
        self.feed(html)
        self.text = " ".join(" ".join(self._text).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        if self.lasttag != "style":
            self._text.append(data)


@pytest.fixture
def few_learners(monkeypatch):
    monkeypatch.setattr("noisygate.analysis.simulation.LEARNERS", 100)


def page(model):
    return Page(render(model, simulate(model, learners=30)))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
@pytest.mark.usefixtures("few_learners")
def test_every_number_is_in_words_and_nothing_is_fetched(example):
    model = example.load()
    html = render(model, simulate(model, learners=30))
    shown = Page(html)
    for parameter in model.parameters():
        assert sentence(model, parameter) in shown.text
        assert model.setting(parameter).note in shown.text
    drawn = [node for node in model.nodes if node is not model.general_ability]
    assert shown.tags.count("foreignobject") == len(drawn) + len(model.graded)
    assert shown.tags.count("figure") == min(6, len(model.reported_skills))
    assert not shown.attributes & {"src", "href"}
    assert not any(word in html for word in ("<script", "@import", "http:", "https:"))
    assert html.count("url(") == html.count("url(#")


@pytest.mark.parametrize(
    "name", ["<img src=x onerror=alert(1)>", "</script></style></title>", '" on="', "分数"]
)
def test_names_and_notes_are_only_ever_text(name):
    edits = (
        RenameModel(name=name),
        *(Rename(id=node, label=name) for node in "abqr"),
        SetNote(parameter=Leak("q"), note=name),
    )
    plain = page(apply(MODEL, SetNote(parameter=Leak("q"), note="plain")))
    renamed = page(apply(MODEL, Batch(edits=edits)))
    assert (renamed.tags, renamed.attributes) == (plain.tags, plain.attributes)
    assert f"have “{name}” before the test" in renamed.text


def test_ranges_defaults_and_findings_are_shown():
    model = apply(with_ranges(MODEL, {Leak("r"): (0.05, 0.2)}), AddSkill(id="new"))
    shown = page(model)
    assert "90 get it right. It could be anywhere from 80 to 95. slip 10% 5% to 20%" in shown.text
    assert "have “new” before the test. prior 50% default" in shown.text
    assert all(finding.message in shown.text for finding in review(model))


def test_a_gate_is_shown_only_where_there_is_a_choice_to_make():
    model = apply(MODEL, Batch(edits=(AddQuestion(id="new"), AddLink(question="new", skill="a"))))
    assert "new Of 100 learners in all" in page(model).text
    assert "is needed. default Of 100" in page(apply(model, AddLink(question="new", skill="b"))).text


def test_a_version_2_model_is_reported_in_a_teachers_words_with_overall_shares():
    text = page(equations()).text
    assert "3 skills, 2 questions" in text
    assert brute_force(equations(), {}).mastery["factorise"] == pytest.approx(0.432)
    assert "factorise Of 100 learners in all, about 43 have it." in text
    # 67.5% can expand, so 0.95 × (0.675 + 0.325 × 0.1) win the first mark.
    assert "about 33 get 0 marks" in text
    assert "guess 25%" in text
    assert "chance 80%" in text
    assert "prior 80%" not in text
    assert not any(word in text.lower() for word in ("floor", "auxiliary"))


def test_marks_in_any_order_are_reported_with_their_own_shares():
    model = equations("any")
    none, second = (math.exp(brute_force(model, given).log_evidence) for given in ({"2": 0}, {"2b": True}))
    text = page(model).text
    assert f"2 marks, won in any order. Of 100 learners in all, about {100 * none:.0f} get 0 marks" in text
    assert f"about {100 * second:.0f} win this mark" in text
    assert "each won only after the one before" in page(equations()).text


def test_a_curve_has_axis_titles_and_is_exact_through_a_junction():
    assert "Has the skill" in page(MODEL).text
    chart = next(chart for chart in curves.charts(equations())[0] if chart.skill == "formula")
    for line in chart.lines:
        for value, chance in line.points[50:200:50]:
            changed = with_value(equations(), chart.effect.parameter, value)
            assert chance == pytest.approx(brute_force(changed, {"2b": line.right}).mastery["formula"])


def test_the_simulation_is_the_one_given_or_else_a_fresh_one():
    assert "from 30 simulated learners" in page(MODEL).text
    assert "from 4,000 simulated learners" in Page(render(MODEL)).text


def test_a_model_too_large_for_parts_of_the_report_says_so(monkeypatch):
    monkeypatch.setattr(timings, "PATIENT_SIMULATION_BUDGET", 0)
    monkeypatch.setattr(graph, "MOST_LINKS", 10)
    monkeypatch.setattr(curves, "_WORK", 20)
    text = Page(render(wide(6, 3))).text
    for words in ("too long to simulate", "too many links to draw", "only its strongest links"):
        assert words in text


@pytest.mark.parametrize("model", [Model.blank(), build({"a": 0.5}, {}), build({}, {"q": ("or", 0.0, {})})])
def test_empty_models_render(model):
    assert "Untitled model" in Page(render(model)).text


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.usefixtures("few_learners")
def test_certainties_never_show_as_nan(seed):
    model = ranged(random_model(seed, special=EDGES), 10, seed, reach=0.6)
    assert "nan" not in render(model, simulate(model, learners=30))


def test_the_first_chart_is_the_largest_swing_and_its_lines_match_inference():
    model = with_ranges(MODEL, {Lambda("r", "b"): (0.01, 0.9)})
    (first, *_), tried_every_link = curves.charts(model)
    assert tried_every_link
    assert (first.skill, first.effect.parameter) == ("b", Lambda("r", "b"))
    for line in first.lines:
        for value, chance in line.points[::50]:
            changed = with_value(model, Lambda("r", "b"), value)
            assert chance == pytest.approx(infer(changed, {"r": line.right}).mastery["b"])


def test_another_range_puts_a_band_around_a_curve():
    model = with_ranges(MODEL, {Lambda("r", "b"): (0.01, 0.9), Prior("b"): (0.55, 0.65)})
    assert "polygon" in page(model).tags
    assert "polygon" not in page(MODEL).tags


def test_a_drawing_keeps_its_order_and_loses_its_empty_space():
    spots = {"a": (-5000.0, 0.0), "b": (-5000.0, 60.0), "q": (9000.0, 0.0), "r": (-5000.0, 90000.0)}
    drawn = graph.graph(apply(MODEL, Move(positions=spots)))
    (strip,) = drawn.strips
    a, b, q, r = strip.boxes
    assert a.left + drawn.box_width < q.left
    assert a.top + drawn.box_height <= b.top < r.top
    assert max(drawn.width, strip.height) < 600


def test_a_tall_drawing_comes_in_strips_that_print_at_full_size_and_cut_no_box():
    questions = {f"q{number}": ("or", 0.1, {f"s{number % 9}": 0.2}) for number in range(108)}
    drawn = graph.graph(build({f"s{number}": 0.5 for number in range(9)}, questions))
    assert drawn.width < 670  # The pixels between the margins of A4.
    assert sum(len(strip.boxes) for strip in drawn.strips) == 117
    assert len({edge for strip in drawn.strips for edge in strip.edges}) == 108
    reached = 0
    for strip in drawn.strips:
        assert strip.top == pytest.approx(reached)
        assert strip.height < 400
        reached += strip.height
        assert all(strip.top <= box.top <= reached - drawn.box_height for box in strip.boxes)
