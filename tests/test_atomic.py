"""A file appears whole or not at all."""

import errno
import os
import stat

import pytest

from seqdiv import InputError
from seqdiv.atomic import atomic_path


def write(target, text, then=None):
    with atomic_path(target) as temporary:
        temporary.write_text(text)
        if then is not None:
            raise then


def test_the_target_appears_only_at_the_end(tmp_path):
    target = tmp_path / "out.csv"
    with atomic_path(target) as temporary:
        temporary.write_text("new")
        assert (temporary.parent, temporary.suffix, target.exists()) == (tmp_path, ".csv", False)
    assert target.read_text() == "new"
    assert list(tmp_path.iterdir()) == [target]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left"), InputError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure, raised):
    target = tmp_path / "out.csv"
    target.write_text("old")
    with pytest.raises(raised):
        write(target, "half", then=failure)
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def test_a_link_and_its_permissions_survive(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write(link, "new")
    assert link.is_symlink()
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode)) == ("new", 0o640)


def test_a_pipe_is_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with atomic_path(pipe) as path:
        assert path == pipe
    assert pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "it is a folder"), ("absent/out.csv", "no folder"), ("x" * 300, "too long")]
)
def test_an_unusable_place_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write(tmp_path / name, "new")
