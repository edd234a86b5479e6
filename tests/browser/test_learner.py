"""What Sensitivity's scripts add to its templates, which tests/ui/features/sensitivity has."""

import pytest
from playwright.sync_api import expect

from noisygate import Prior, next_question
from noisygate.model import Setting
from noisygate.model.edits import SetRange, apply
from noisygate.ui.core.curves import NamedCurve, chart_of, curve_figure
from testbed.oracles import brute_force
from tests.models import quiz

_CHART_AS_TEXT = """async (props) => {
    const styles = document.querySelector('link[href*="/core/browser/styles/"]').href;
    const { createChart } = await import(new URL('../chart.js', styles));
    const root = document.createElement('div');
    createChart(root)(props, 0);
    return [...root.querySelectorAll('.readouts b, .hint')].map((each) => each.textContent);
}"""


def test_a_teacher_marks_each_answer_with_one_key(tab):
    tab.load(quiz()).trial()
    answers = {}
    for key in "10":
        answers[next_question(quiz(), answers)] = key == "1"
        tab.keys.press(key)
        assert tab.settle().posteriors() == pytest.approx(brute_force(quiz(), answers).mastery)


def test_a_threshold_is_vetted_as_it_is_typed_and_a_bar_opens_its_slider(tab):
    model = apply(quiz(), SetRange(parameter=Prior("add"), range=(0.2, 0.8)))
    tab.load(model).trial().mark("q1", "right").unfold("Does it hold")
    expect(tab.page.locator(".whisker").first).to_be_visible()
    for typed, problem in [("", "not a number"), ("101", "not a number"), ("0,4", "mean 40% or 0.4%?")]:
        tab.page.get_by_label("Threshold").fill(typed)
        tab.keys.press("Enter")
        expect(tab.part("ranges").get_by_role("alert")).to_contain_text(problem)
    expect(tab.page.get_by_label("Threshold")).to_have_value("80")
    expect(tab.press("40%").page.get_by_label("Threshold")).to_have_value("40")

    tab.press("Other numbers").part("tornado").get_by_text("Guess on “q1”").click()
    expect(tab.control()).to_have_accessible_name("guess on “q1”")
    assert tab.slide(0.3).saved().question("q1").leak == 0.3


def test_a_chart_marks_the_figure_of_an_estimated_curve(tab):
    """The chart is made up, since a model that needs sampling takes seconds for each curve."""
    prior, estimate = NamedCurve("Prior", (0, 1, 1, 1)), NamedCurve("add", (0.2, 0.6, 1, 1), exact=False)
    figure = curve_figure([estimate], prior, Prior("add"), Setting(0.5), "")
    props = chart_of(figure, {"skill": "add"}, Setting(0.5), "", ["These curves are estimates."])
    tab.load(quiz()).select("add")  # For Plotly.
    assert tab.page.evaluate(_CHART_AS_TEXT, props) == ["50.0%", "≈ 40.0%", "These curves are estimates."]
