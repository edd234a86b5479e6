import pytest

from noisygate.formats.tables import workbooks


@pytest.fixture
def sound_workbooks(monkeypatch):
    """Spares each .xls file its trial in a new process, which only a damaged one needs."""
    monkeypatch.setattr(workbooks, "check_in_a_spare_process", lambda _: None)
