from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from copy import copy
from pathlib import Path
from typing import Any

from sunward import _engine, _jobs
from sunward._errors import InputError
from sunward._jobs import Progress, Result
from sunward._maps import Layer, layer_of
from sunward._options import Values, json_text, option_texts, question_named
from sunward._questions import Questions
from sunward._results import Answer, with_attributes

_LARGEST_BUDGET_GB = 1e6


class Mission(Questions):
    """A mission, whose methods are the questions. After a change it redoes only what that touches.

    source: A mission file, or a dict of the same form.
    folder: Where a dict's data files are looked for (default: the working folder).
    use_cache, allow_network, memory_gb: As the commands' options.
    progress: True or False to show it or not (default: in a terminal or a notebook), or a function
        of the stage and the fraction done. An exception from it stops the work.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | Mapping[str, Any],
        *,
        folder: str | os.PathLike[str] = ".",
        use_cache: bool = True,
        allow_network: bool = False,
        memory_gb: float | None = None,
        progress: Progress = None,
    ) -> None:
        if memory_gb is not None and not memory_gb > 0:
            raise InputError(f"memory_gb: is {memory_gb}, but must be above 0.")
        budget = int(min(memory_gb, _LARGEST_BUDGET_GB) * 1e9) if memory_gb else None
        self._run_options = (use_cache, allow_network, budget)
        self.progress = progress
        if isinstance(source, Mapping):
            file, text = Path(folder, "(dict)"), json_text(source)
        else:
            file, text = Path(source), None
        self._core = _engine.Mission(file.expanduser().absolute(), text, *self._run_options)
        _jobs.warn(self._core.warnings())

    @classmethod
    def practice(cls, **options: Any) -> Mission:
        """The practice mission, on made-up terrain that needs no download."""
        return cls(json.loads(_engine.practice_text()), **options)

    def to_dict(self) -> dict[str, Any]:
        """The mission as its file would hold it."""
        content: dict[str, Any] = json.loads(self._core.text())
        return content

    def changed(self, settings: Mapping[str, object]) -> Mission:
        """A copy with other values, as in `{"rover.battery_wh": 6000}`. None removes a value."""
        texts = [f"{key}={json_text(value)}" for key, value in settings.items()]
        return self._with_core(self._core.with_settings(texts))

    def set(self, key: str, value: object) -> None:
        """Change one value, as `--set` does. A refused value changes nothing."""
        self._core = self.changed({key: value})._core

    def save(self, file: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the mission in one step. Its relative names still lead to the same data.

        A file other than its own is replaced only with `overwrite`, and its data never.
        """
        self._core = self._core.saved(Path(file).expanduser().absolute(), overwrite)

    def check(self) -> list[str]:
        """Read the data, and return the warnings about it and the mission."""
        job = _engine.Job()
        _jobs.run(self._core.check, job, self.progress)
        return job.warnings()

    def ask(self, question: str, /, **options: Values) -> Answer:
        """Any question by its name."""
        asked = question_named(question)
        texts = option_texts(asked, options)
        core = self._core
        found = self._run(lambda job: core.ask(asked.name, texts, job))[0]
        answer = Answer(with_attributes(json.loads(found.json())))
        answer._text = found.text()
        answer.exit_status = found.exit_status()
        answer.mission = self._with_core(core)
        suggested = core.suggested(found)
        answer.suggested = self._with_core(suggested) if suggested else None
        return answer

    def layer(self, name: str, **options: Values) -> Layer:
        """One map layer, such as "slope". The options are those of `sunward export --layer`."""
        texts = option_texts(question_named("layer"), {**options, "layer": name})
        return layer_of(*self._run(lambda job: self._core.layer(texts, job)))

    def light(self) -> Layer:
        """The irradiance in W/m², by time, row and column, as `sunward illuminate` writes it."""
        return layer_of(*self._run(self._core.light))

    def _run(self, work: Callable[[_engine.Job], Result]) -> tuple[Result, list[str]]:
        job = _engine.Job()
        try:
            return _jobs.run(work, job, self.progress), job.warnings()
        finally:
            # Those of the file were given when it was read.
            given = self._core.warnings()
            _jobs.warn([warning for warning in job.warnings() if warning not in given])

    def _with_core(self, core: _engine.Mission) -> Mission:
        other = copy(self)
        other._core = core
        return other

    def __copy__(self) -> Mission:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __getstate__(self) -> dict[str, Any]:
        """The mission as it is now, without what has been computed or a function for progress."""
        return {
            "file": self._core.file(),
            "text": self._core.text(),
            "run_options": self._run_options,
            "progress": None if callable(self.progress) else self.progress,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._run_options = state["run_options"]
        self.progress = state["progress"]
        self._core = _engine.Mission(state["file"], state["text"], *self._run_options)

    def __repr__(self) -> str:
        return f"<sunward.Mission {self.to_dict().get('name') or self._core.file().name!r}>"
