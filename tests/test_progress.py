import io
import itertools
import sys
import time

import pytest

from mosescompat.progress import track


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_step_shows_a_bar_on_a_terminal_only(monkeypatch, is_terminal):
    screen, clock = io.StringIO(), itertools.count(int(time.time()), 10)
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("tqdm.std.time", lambda: next(clock))
    assert list(track("abc", "counting", total=3)) == list("abc")
    assert ("counting" in screen.getvalue()) == is_terminal
