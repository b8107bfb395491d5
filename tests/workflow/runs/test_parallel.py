import os
from functools import partial

import pytest

from assess.errors import Refusal
from assess.workflow.runs.parallel import Workers


def test_a_dead_workers_tasks_go_to_another(tmp_path):
    def square(number):
        if number == 2 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return number**2

    square.__module__ = "__main__"  # so that it is sent whole
    assert list(Workers(2).run([partial(square, number) for number in range(5)], "")) == [0, 1, 4, 9, 16]
    assert (tmp_path / "died").exists()


def test_workers_that_keep_dying_are_a_refusal():
    with pytest.raises(Refusal, match="--workers 1"):
        list(Workers(2).run([partial(os._exit, 1)], ""))
