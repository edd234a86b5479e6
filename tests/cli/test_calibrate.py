import io

import pandas as pd
import pytest

import noisygate as ng
from tests.fitting.test_calibration import case

ONE = case("marks in any order", 0)
TABLE = ONE.table[:60].astype(int).rename(index=lambda row: f"L{row}")


def write(model=ONE.model, table=TABLE):
    ng.save(model, "test.json")
    table.to_csv("class.csv", index_label="learner")


def test_both_commands_give_what_the_library_does_and_a_class_counts_once(run):
    write()
    wanted = ng.calibrate(ONE.model, TABLE).model
    code, out, err = run("score test.json class.csv --calibrate")
    assert (code, "Calibrated to 60 learners" in err) == (0, True)
    assert pd.read_csv(io.StringIO(out), index_col=0).to_numpy() == pytest.approx(
        ng.score(wanted, TABLE).to_numpy()
    )
    assert run("calibrate test.json class.csv -o once.json")[0] == 0
    assert ng.load("once.json") == wanted
    assert "does not count again" in run("calibrate once.json class.csv -o twice.json")[2]
    assert ng.shares(ng.load("twice.json")) == pytest.approx(ng.shares(wanted))


@pytest.mark.parametrize(
    "command",
    [
        "check test.json class.csv",
        "fit test.json class.csv -o out.json",
        "calibrate test.json class.csv -o out.json",
        "score test.json class.csv --calibrate",
    ],
)
def test_no_command_passes_a_reversed_question_in_silence(run, command):
    write(table=TABLE.assign(q4=1 - TABLE["q4"]))
    code, out, err = run(command)
    assert (code, (out + err).count("Strong learners get")) == (0, 1)
    assert "Strong learners get “q4” wrong" in out + err


def test_a_number_that_one_learner_drove_to_a_certainty_is_reported(run):
    write(table=TABLE[:1])
    _, _, err = run("fit test.json class.csv -o out.json --weight 0")
    assert "is all but certain" in err
    assert "at least 15 learners" in err
    assert "is all but certain" in run("check out.json class.csv")[1]
    assert "all but certain" not in run("calibrate test.json class.csv -o out.json")[2]
