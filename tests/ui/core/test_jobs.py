"""Long work off the page's path. Events order the threads, so nothing here depends on a clock."""

import sys
import threading
from contextvars import copy_context

import numpy as np
import pytest

import noisygate as ng
from noisygate.checkpoints import SUPERVISOR, checkpoint
from noisygate.errors import AnswersError
from noisygate.ui.core import jobs
from noisygate.ui.core.jobs import Jobs, UnfinishedError
from testbed.workloads import workload
from tests.models import equations, quiz

MODEL, OTHER_MODEL = quiz(), equations()
AT_MOST = 30


class Work:
    """Goes on until it is let go or stopped."""

    def __init__(self, result="done", can_stop=True):
        self.result, self.can_stop, self.starts = result, can_stop, 0
        self.started, self.let_go, self.ended = (threading.Event() for _ in range(3))

    def __call__(self):
        self.starts += 1
        self.started.set()
        try:
            while not self.let_go.wait(0.001):
                if self.can_stop:
                    jobs.report(1, 4)
            return self.result
        finally:
            self.ended.set()


def draw(tab, work, *inputs, model=MODEL, name="Work", is_attended=True):
    """One run of a page that does not wait."""
    tab.begin_run(model, 0, lambda: is_attended)
    try:
        return tab.result(name, work, model, inputs)
    except UnfinishedError as unfinished:
        return "cancelled" if unfinished.is_cancelled else "working"


def finish(tab, work):
    awaited = tab.awaited
    work.let_go.set()
    for each in awaited:
        each.wait(AT_MOST)


def test_clicks_and_other_pages_do_not_restart_work():
    tab, work = Jobs(), Work()
    assert [draw(tab, work, {"q1": True}) for _ in range(5)] == ["working"] * 5
    tab.begin_run(MODEL, 0, lambda: True)
    assert (draw(tab, work, {"q1": True}), tab.has_news) == ("working", False)
    finish(tab, work)
    assert (tab.has_news, draw(tab, work, {"q1": True}), tab.has_news) == (True, "done", False)
    assert work.starts == 1


def test_a_result_is_only_for_its_own_model_and_inputs():
    tab, table = Jobs(), np.zeros(3)
    assert tab.result("Work", lambda: "old", MODEL, (table,)) == draw(tab, Work(), table) == "old"
    assert draw(tab, Work(), table, model=OTHER_MODEL) == "working"
    assert draw(tab, Work(), table.copy()) == "working"
    tab.clear()


def test_an_edit_stops_work_even_on_another_page():
    tab, work = Jobs(), Work()
    draw(tab, work)
    assert work.started.wait(AT_MOST)
    tab.begin_run(OTHER_MODEL, 0, lambda: True)
    assert work.ended.wait(AT_MOST)
    assert (draw(tab, again := Work("again")), again.started.wait(AT_MOST)) == ("working", True)
    tab.clear()


def test_hurried_changes_run_only_the_first_and_the_last():
    tab, works = Jobs(), [Work(number, can_stop=False) for number in range(50)]
    draw(tab, works[0], 0, name="Hurried")
    assert works[0].started.wait(AT_MOST)
    for number, work in enumerate(works):
        draw(tab, work, number, name="Hurried")
    assert sum(thread.name == "job: Hurried" for thread in threading.enumerate()) == 1
    works[0].let_go.set()
    finish(tab, works[-1])
    assert draw(tab, works[-1], 49, name="Hurried") == 49
    assert [work.result for work in works if work.starts] == [0, 49]


def test_cancelled_work_stays_so_until_it_is_resumed_or_its_inputs_change():
    tab, work = Jobs(), Work()
    draw(tab, work)
    assert work.started.wait(AT_MOST)
    tab.cancel("Work")
    assert work.ended.wait(AT_MOST)
    assert (draw(tab, work), draw(tab, work), tab.awaited, work.starts) == ("cancelled", "cancelled", [], 1)
    tab.resume()
    assert draw(tab, work) == "working"
    tab.cancel("Work")
    assert draw(tab, work, "other") == "working"
    tab.clear()


def test_work_ends_with_its_tab_and_starts_again_if_that_comes_back(monkeypatch):
    monkeypatch.setattr(jobs, "UNATTENDED_SECONDS", 0)
    tab, work = Jobs(), Work()
    draw(tab, work, is_attended=False)
    assert work.ended.wait(AT_MOST)
    assert (draw(tab, again := Work()), again.started.wait(AT_MOST)) == ("working", True)
    tab.clear()


def test_a_failure_is_raised_on_the_page_and_is_not_tried_again():
    tab, tries = Jobs(), []

    def fail():
        tries.append(1)
        ng.infer(MODEL, {"nothing": True})

    for _ in range(2):
        with pytest.raises(AnswersError, match="nothing"):
            tab.result("Work", fail, MODEL, ())
    assert tries == [1]


def test_work_pauses_while_a_page_is_drawn(monkeypatch):
    monkeypatch.setattr(jobs, "_PAUSE_SECONDS", AT_MOST)
    tab, go, passed = Jobs(), threading.Event(), threading.Event()
    with jobs.page_first():
        draw(tab, lambda: (go.wait(AT_MOST), checkpoint(), passed.set()))
        go.set()
        assert not passed.wait(0.1)
    assert passed.wait(AT_MOST)


@pytest.mark.parametrize(
    ("name", "method"),
    [("tangle", "sampling.gibbs"), ("wide20", "exact.sweep"), ("curriculum", "exact.elimination")],
)
def test_long_inference_passes_checkpoints(name, method):
    model, answers = workload(name)

    def stop_in_method():
        if sys._getframe(2).f_globals["__name__"] == f"noisygate.inference.{method}":
            raise InterruptedError

    context = copy_context()
    context.run(SUPERVISOR.set, stop_in_method)
    with pytest.raises(InterruptedError):
        context.run(ng.infer, model, answers)
