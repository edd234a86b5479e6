from noisygate.formats.tables.writing import workbook_file
from noisygate.store import Store
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.uploads.class_upload import ClassUpload
from tests.models import quiz


def test_the_scores_follow_the_sheet_that_is_chosen(tmp_path):
    data = workbook_file({name: [["learner", "q1", "q2"], [f"in {name}", 1, 0]] for name in "AB"})
    workspace = Workspace(Store(tmp_path).create(quiz(), "Made for a test"))
    Classroom.of(workspace).load(upload := ClassUpload("class.xlsx", data))
    Classroom.of(workspace).read()
    for sheet in "AB" * 10:
        upload.choose("sheet", sheet)
        assert Classroom.of(workspace).summary().names == [f"in {sheet}"]
