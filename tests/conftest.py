import pytest


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's own studies."""
    monkeypatch.setenv("UMRAP_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"
