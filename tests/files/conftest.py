import pytest

from distbb.files import ReadOptions, read_points
from distbb.files.text import to_columns


@pytest.fixture
def saved(tmp_path):
    def save(content, name="points.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(params=["as small", "as large"])
def read(request, saved, monkeypatch):
    """Reads some content. Large files go through other code, so each test runs through both."""
    if request.param == "as large":
        monkeypatch.setattr(to_columns, "LARGE_BYTES", 0)
    return lambda content, **options: read_points(saved(content), ReadOptions(**options))
