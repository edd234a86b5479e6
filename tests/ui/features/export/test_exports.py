from noisygate.formats.exports import EXPORTS
from tests.models import quiz


def test_every_format_and_the_report_download(screen):
    model = screen.open(quiz()).go("Export").model
    assert len(screen.part("exports").findall("div/ul/li")) == 3
    for export in EXPORTS:
        name, data = screen.download(f"Download: {export.title}")
        assert name == f"Test{export.ending}"
        assert data == export.write(model) or (export.key == "xlsx" and data.startswith(b"PK"))
    name, data = screen.download("Download: Report")
    assert name == "Test.html"
    assert "Of 100 learners, 70 have “add”" in data.decode()
