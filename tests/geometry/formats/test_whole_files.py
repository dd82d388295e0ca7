import pytest

from arabesque.geometry import GeometryError
from arabesque.geometry.formats.files import read_bytes, write_whole


def test_failure_halfway_leaves_the_old_file_and_nothing_else(tmp_path):
    def parts():
        yield "new"
        raise OSError(28, "No space left on device")

    (tmp_path / "a.svg").write_text("old")
    with pytest.raises(GeometryError, match="no space left"):
        write_whole(tmp_path / "a.svg", parts())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.svg", "old")]


def test_text_is_written_as_utf_8_with_its_own_line_ends(tmp_path):
    write_whole(tmp_path / "a", "é\n")
    assert read_bytes(tmp_path / "a") == b"\xc3\xa9\n"


@pytest.mark.parametrize(("name", "cause"), [("no/a.svg", "does not exist"), (".", "a folder"), ("a\0", "null")])
def test_impossible_paths_are_refused(tmp_path, name, cause):
    with pytest.raises(GeometryError, match=cause):
        write_whole(tmp_path / name, b"")
    with pytest.raises(GeometryError, match="Cannot read"):
        read_bytes(tmp_path / name)


def test_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(GeometryError, match="100 MB"):
        read_bytes(tmp_path / "big")
