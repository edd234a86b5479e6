import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from noisygate import Scores
from noisygate.formats.results import result_rows, result_text, results_csv, results_xlsx
from noisygate.formats.tables.writing import delimited_text, workbook_file
from tests.formats.samples import AWKWARD_NAMES, model_of

MODEL = model_of([{"id": name, "label": "=Sums", "prior": 0.5} for name in ("-a", "b")], [])
LEARNERS = ["=1+1", "@élève", "007"]
SCORES = Scores(
    pd.DataFrame([[0.1 + 0.2, 1.0], [0.25, 0.5], [None, None]], LEARNERS, ["-a", "b"]),
    pd.DataFrame([[0, 0], [0.01, 0.02], [None, None]], LEARNERS, ["-a", "b"]),
    pd.Series(["exact", "estimate", "impossible"], LEARNERS),
)


def test_csv():
    assert results_csv(MODEL, SCORES).decode().splitlines() == [
        "\ufefflearner,'=Sums (-a),'=Sums (b),status,largest standard error",
        "'=1+1,0.30000000000000004,1.0,exact,0.0",
        "'@élève,0.25,0.5,estimate,0.02",
        "007,,,impossible,",
    ]


def test_workbook():
    sheet = openpyxl.load_workbook(io.BytesIO(results_xlsx(MODEL, SCORES)))["Results"]
    assert list(sheet.values) == [
        ("learner", "=Sums (-a)", "=Sums (b)", "status", "largest standard error"),
        ("=1+1", 0.1 + 0.2, 1, "exact", 0),
        ("@élève", 0.25, 0.5, "estimate", 0.02),
        ("007", None, None, "impossible", None),
    ]
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


def test_without_status_columns_an_estimate_is_marked_in_its_cells():
    assert list(result_rows(SCORES, with_status=False))[1] == ["@élève", "~0.25", "~0.5"]


@pytest.mark.parametrize("separator", ",\t")
@pytest.mark.parametrize("with_status", [False, True])
def test_text_in_bulk_is_what_the_csv_module_writes(with_status, separator):
    chances = np.random.default_rng(0).random((3, 500)) ** np.array([[1], [10], [200]])
    chances[0, :4] = [0, 1, 1e-4, 5e-324]
    tables = [SCORES]
    for name in ("plain", "", "a\tb", " -1", *AWKWARD_NAMES):
        names = ["L1", name, "L3"]
        mastery = pd.DataFrame(chances if name == "plain" else chances[:, :2], names)
        tables.append(Scores(mastery, 0 * mastery, pd.Series("exact", names)))
    for scores in tables:
        expected = delimited_text(result_rows(scores, with_status), separator)
        assert result_text(scores, with_status, separator) == expected


def test_auxiliary_skills_are_in_no_result():
    skills = [{"id": name, "prior": 0.5, "auxiliary": name == "hidden"} for name in ("-a", "hidden", "b")]
    assert results_csv(model_of(skills, []), SCORES).decode().startswith("\ufefflearner,'-a,b,status")


def test_a_cancelled_workbook_leaves_no_file_behind(tmp_path, monkeypatch):
    def cancel(done, _):
        if done > 3:
            assert list(tmp_path.iterdir())
            raise InterruptedError

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(InterruptedError):
        workbook_file({name: [["learner"], ["Ada"], ["Bo"]] for name in "ABC"}, progress=cancel)
    assert not list(tmp_path.iterdir())
