"""A tab outlives what the server remembers of it."""

import re
from contextlib import closing

import pytest
from playwright.sync_api import expect

from testbed.oracles import brute_force
from testbed.server import Server
from tests.browser.relay import Relay, forgive_connection_errors
from tests.models import quiz

CLASS = b"learner,q1,q2,q3\nZuleika,1,0,1\nben,0,0,1\n"


def holds(tab, **answers):
    return tab.settle().posteriors() == pytest.approx(brute_force(quiz(), answers).mastery)


def test_each_tab_gets_its_own_trial_and_selection_back_after_a_reload(tab, new_tab):
    tab.load(quiz()).select("carry").press("Matrix").trial().mark("q1", "right").mark("q2", "wrong")
    other = new_tab(tab.server).visit(tab.page.url).press("Clear").mark("q3", "wrong")
    assert holds(other, q3=False)
    tab.page.reload()
    assert holds(tab, q1=True, q2=False)
    tab.go("Draw")
    expect(tab.page.get_by_role("button", name="Matrix")).to_have_attribute("aria-pressed", "true")
    expect(tab.settle().number()).to_have_value(f"{100 * quiz().skill('carry').prior:.0f}")
    expect(tab.part("editor")).to_contain_text(re.compile("Selected .*carry"))
    expect(tab.page.locator(".toast.warning")).to_have_count(0)


def test_a_long_break_or_a_restart_keeps_the_trial_and_tells_of_the_class(new_tab, tmp_path):
    settings = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0"}
    with Server(tmp_path, settings=settings) as server, closing(Relay(server)) as wire:
        tab = new_tab(wire).load(quiz()).go("Classes").upload("Zuleika's year.csv", CLASS)
        tab.press("Learners").press("Zuleika").download()
        downloads = []
        tab.page.on("download", lambda download: downloads.append(download))
        assert "Zuleika" not in tab.page.evaluate("JSON.stringify(sessionStorage)")

        wire.cut()
        wire.mend()
        expect(tab.part("answers")).to_contain_text("Try some answers")
        assert holds(tab, q1=True, q2=False, q3=True)
        assert holds(tab.mark("q4", "wrong"), q1=True, q2=False, q3=True, q4=False)

        server.kill()
        tab.page.get_by_role("radiogroup", name="q1", exact=True).get_by_role("radio", name="wrong").click()
        server.start()
        assert holds(tab, q1=False, q2=False, q3=True, q4=False)
        expect(tab.page.locator(".toast.warning")).to_have_count(0)
        assert downloads == []
        expect(tab.go("Classes").part("class_start")).to_contain_text("answers are gone")
        assert "are gone" not in tab.upload("again.csv", CLASS).page.inner_text("body")
        forgive_connection_errors(tab)
        tab.page.close()
    assert not any(b"Zuleika" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
