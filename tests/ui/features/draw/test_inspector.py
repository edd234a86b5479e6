"""What stands beside the drawing for a selection."""

from dataclasses import asdict

import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, Prior
from testbed.oracles import brute_force, with_value
from tests.models import equations


def test_the_curve_of_every_kind_of_number_equals_brute_force(screen):
    model = screen.open(ng.elicit(equations(), {}, together=0.8)).model
    first, last = ({"1": True}, {"1": False}), ({"2": 2}, {"2": 1})
    for parameter, skill, (right, wrong) in [
        (Leak("1"), "expand", first),
        (Floor("1"), "expand", first),
        (Lambda("factorise", "expand"), "expand", last),
        (Lambda("method", "formula"), "formula", last),
        (Lambda("2b", "method"), "factorise", last),
        (Prior("method"), "factorise", last),
    ]:
        curves = screen.send("view", changes={"selected": asdict(parameter)}).curves()
        for name, answers in [("If right", right), ("If wrong", wrong)]:
            points = curves[name][::10]
            truth = [brute_force(with_value(model, parameter, x), answers).mastery[skill] for x, _ in points]
            assert len(points) > 5
            assert [y for _, y in points] == pytest.approx(truth, abs=1e-12), (parameter, name)
