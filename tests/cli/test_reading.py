"""The options for reading a class, which every command that takes one has."""

import re
import shlex
from pathlib import Path

import pytest


@pytest.mark.parametrize("command", ["score model.json odd.csv", "fit model.json odd.csv -o out.json"])
def test_each_option_that_an_error_suggests_can_be_pasted(run, command):
    Path("odd.csv").write_text("name,a,b,c,d,e\nAda,1,0,1,0,1\nBo,0,0,1,1,1\n", encoding="utf-8")
    code, _, err = run(command)
    suggested = re.findall(r"^  (--\S+ \S+)", err, re.MULTILINE)
    assert (code, suggested) == (1, ["--role B:E=questions", "--role C:F=questions"])
    assert [run(shlex.split(f"{command} {flag}")).code for flag in suggested] == [0, 0]


def test_doubts_come_last_with_the_options_that_settle_them(run):
    rows = "name,q1,q2,q3,q4,total\nAda,1,0,1,0,2\nAda,1,1,1,0,3\nBo,0,0,1,1,3\nCy,0,0,0,1,1\n"
    Path("class.csv").write_text(rows, encoding="utf-8")
    code, out, err = run("score model.json class.csv")
    assert (code, out.count("Ada")) == (0, 2)
    assert err.splitlines()[-4:] == [
        "warning: The marks as read do not give the total in column F (“total”) for “Bo” (2, not 3).",
        "warning: Several attempts by “Ada”: each counts as a learner.",
        "  --attempt first  Count only the first",
        "  --attempt last   Count only the last",
    ]
    assert run("score model.json class.csv --attempt last").out.splitlines()[1:] == out.splitlines()[2:]
