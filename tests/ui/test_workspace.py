from noisygate.formats.tables.writing import workbook_file
from noisygate.store import Store
from noisygate.ui.state.class_upload import ClassUpload
from noisygate.ui.state.workspace import Workspace
from tests.models import quiz


def test_the_scores_follow_the_sheet_that_is_chosen(tmp_path):
    data = workbook_file({name: [["learner", "q1", "q2"], [f"in {name}", 1, 0]] for name in "AB"})
    workspace = Workspace(Store(tmp_path).create(quiz(), "Made for a test"))
    upload = workspace.class_upload = ClassUpload("class.xlsx", data)
    workspace.read_class()
    for sheet in "AB" * 10:
        upload.choose("sheet", sheet)
        assert workspace.class_summary().names == [f"in {sheet}"]
