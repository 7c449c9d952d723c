"""The copy of the process that draws a job's figure."""

import os
import sys

import pytest

from squirm.job.background import meanwhile


@pytest.mark.parametrize("may_fork", [True, False])
def test_the_task_is_done_once_by_the_end_of_the_block(tmp_path, may_fork):
    def sign():
        with (tmp_path / "signed").open("a") as file:
            print(os.getpid(), file=file)

    with meanwhile(sign, may_fork):
        pass
    (signer,) = (tmp_path / "signed").read_text().split()
    assert (int(signer) != os.getpid()) == (may_fork and sys.platform == "linux")


def test_a_failure_is_raised_in_this_process(tmp_path):
    with pytest.raises(IsADirectoryError), meanwhile(lambda: tmp_path.write_text(""), True):
        (tmp_path / "block").touch()
    assert (tmp_path / "block").exists()
