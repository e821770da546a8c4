"""Runs the engine on a thread of its own, so that this one can show progress and hear Ctrl-C."""

import sys
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from types import FrameType
from typing import TypeVar, Union

from sunward import _engine
from sunward._errors import MissionWarning

Progress = Union[None, bool, Callable[[str, float], object]]
Result = TypeVar("Result")

_POLL_S = 0.1
_QUIET_POLLS = 5


class _ProgressLine:
    def __init__(self) -> None:
        self._polls = count()
        self._text = ""

    def __call__(self, stage: str, fraction: float) -> None:
        if next(self._polls) >= _QUIET_POLLS:
            self.show(f"{stage}: {100 * fraction:.0f} %")

    def show(self, text: str) -> None:
        if text != self._text:
            print("\r" + text.ljust(len(self._text)), end="\r", file=sys.stderr, flush=True)
        self._text = text


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def warn(messages: Iterable[str]) -> None:
    """Each is blamed on the caller's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == "sunward":
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, MissionWarning, stacklevel=level)


def run(work: Callable[[_engine.Job], Result], job: _engine.Job, progress: Progress) -> Result:
    line = _ProgressLine()
    if not callable(progress):
        is_shown = _is_watched() if progress is None else progress
        progress = line if is_shown else None
    with ThreadPoolExecutor(max_workers=1, thread_name_prefix="sunward") as thread:
        try:
            future = thread.submit(work, job)
            while wait([future], _POLL_S).not_done:
                stage, fraction = job.progress()
                if progress and stage:
                    progress(stage, fraction)
        finally:
            job.cancel()
            line.show("")
    return future.result()
