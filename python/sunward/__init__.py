"""Risk-bounded traverses for a solar-powered rover at the lunar poles.

    >>> import sunward
    >>> sunward.Mission.practice().plan().status
    'complete'

Risks are fractions, places are map metres, and times are UTC.
"""

from sunward import _engine
from sunward._errors import Error, InputError, LimitError, MissionWarning
from sunward._maps import Layer
from sunward._mission import Mission
from sunward._results import Answer, Record, Table

__all__ = [
    "Answer",
    "Error",
    "InputError",
    "Layer",
    "LimitError",
    "Mission",
    "MissionWarning",
    "Record",
    "Table",
    "set_threads",
]
__version__ = _engine.version()


def set_threads(count: int | None) -> None:
    """Limit this process to so many threads; None is one for each core. Results stay the same."""
    if count is not None and count < 1:
        raise InputError(f"the number of threads is {count}, but must be at least 1.")
    _engine.set_thread_count(count)


# Tracebacks and pickles then hold the public names, which later releases keep.
for _class in (Answer, Error, InputError, Layer, LimitError, Mission, MissionWarning, Record, Table):
    _class.__module__ = __name__
