"""A method for each of the engine's questions. The build writes this module's stub."""

from collections.abc import Callable

from sunward import _engine
from sunward._options import Values, description_of, python_name, signature_of
from sunward._results import Answer


class Questions:
    def ask(self, question: str, /, **options: Values) -> Answer:
        raise NotImplementedError


def _method_for(question: _engine.Question) -> Callable[..., Answer]:
    def method(self: Questions, **options: Values) -> Answer:
        return self.ask(question.name, **options)

    method.__name__ = python_name(question.name)
    method.__module__ = "sunward"
    method.__qualname__ = f"Mission.{method.__name__}"
    method.__doc__ = description_of(question)
    setattr(method, "__signature__", signature_of(question))
    return method


for _question in _engine.questions():
    setattr(Questions, python_name(_question.name), _method_for(_question))
