import pytest

from tests.support import shared


def test_a_file_that_the_folder_lacks_fails_and_only_a_missing_folder_skips(tmp_path, monkeypatch):
    monkeypatch.setattr(shared, "SHARED", tmp_path / "shared")
    with pytest.raises(pytest.skip.Exception):
        shared.shared_file("standards/invoice.xsd")
    shared.SHARED.mkdir()
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as stopped:
        shared.shared_file("standards/invoice.xsd")
    assert stopped.type is pytest.fail.Exception
