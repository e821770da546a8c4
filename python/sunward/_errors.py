class Error(Exception):
    """What Sunward raises. A mission without a safe plan is no error: see the plan's status."""


class InputError(Error, ValueError):
    """A bad file, value or option. The message names it, and the rule that it breaks."""


class LimitError(Error):
    """The work would pass the memory budget, or a limit of effort."""


class MissionWarning(UserWarning):
    """A doubt about the mission, its data or a result, as the commands print it."""
