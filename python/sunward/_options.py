"""The commands' options as keyword arguments, and Python's values as the text that they take."""

import json
import keyword
import os
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timezone
from inspect import Parameter, Signature
from typing import Any, SupportsFloat, Union

import numpy as np

from sunward import _engine
from sunward._errors import InputError

Value = Union[None, str, SupportsFloat, date, np.datetime64, os.PathLike[str], Iterable[Any]]
Values = Union[Value, Mapping[str, Any]]


def python_name(name: str) -> str:
    plain = name.lstrip("-").replace("-", "_")
    return plain + "_" if keyword.iskeyword(plain) else plain


def question_named(name: str) -> _engine.Question:
    questions = {python_name(question.name): question for question in _engine.questions()}
    if python_name(name) not in questions:
        raise InputError(f'"{name}" is none of {", ".join(questions)}.')
    return questions[python_name(name)]


def signature_of(question: _engine.Question) -> Signature:
    parameters = [Parameter("self", Parameter.POSITIONAL_OR_KEYWORD)]
    for option in question.options:
        kind = "Values" if option.is_repeatable else "Value" if option.value_name else "bool | None"
        name = python_name(option.name)
        parameters.append(Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=kind))
    return Signature(parameters, return_annotation="Answer")


def description_of(question: _engine.Question) -> str:
    options = "".join(f"\n{python_name(option.name)}: {option.help}" for option in question.options)
    return f"{question.summary}.\n{options}\n"


def _plain(value: object) -> object:
    """What JSON has no form for. A time without a zone is UTC."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if isinstance(value, datetime):
        utc = value.astimezone(timezone.utc) if value.tzinfo else value
        return utc.replace(tzinfo=None).isoformat() + "Z"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    raise TypeError(f"Sunward cannot take {value!r} as a value.")


def json_text(value: object) -> str:
    return json.dumps(value, default=_plain, ensure_ascii=False, separators=(",", ":"))


def _option_text(value: object) -> str:
    plain = json.loads(json_text(value))
    parts = plain if isinstance(plain, list) else [plain]
    return ",".join(part if isinstance(part, str) else json_text(part) for part in parts)


def _repeated_texts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}={_option_text(part)}" for key, part in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_option_text(part) for part in value]
    return [_option_text(value)]


def option_texts(question: _engine.Question, given: Mapping[str, object]) -> dict[str, list[str]]:
    options = {python_name(option.name): option for option in question.options}
    texts = {}
    for name, value in given.items():
        if name not in options:
            known = ", ".join(options) or "none"
            raise TypeError(f"{python_name(question.name)}() has no option {name!r}. It has {known}.")
        option = options[name]
        if value is None:
            continue
        if option.is_repeatable:
            texts[option.name] = _repeated_texts(value)
        elif option.value_name:
            texts[option.name] = [_option_text(value)]
        elif not isinstance(value, (bool, np.bool_)):
            raise TypeError(f"{name} is {value!r}, but must be True or False.")
        elif value:
            texts[option.name] = [""]
    return {name: values for name, values in texts.items() if values}
