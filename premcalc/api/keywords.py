"""What makes the public functions read as Python: each field as a keyword in `help()`, and messages without flags."""

import inspect
import re
import warnings
from collections.abc import Callable, Collection, Iterable
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import ParamSpec, TypeVar

from premcalc.api.field_types import Fields
from premcalc.book.fields import FIELDS
from premcalc.errors import InputError, refusal

P = ParamSpec("P")
R = TypeVar("R")
_LISTED = re.compile(r'--(column|translate) ("[^"]*")')
_VARIED = re.compile(r"--vary (\w+)=([\w.:,]*\w)")
_WITH_VALUE = re.compile(r"--(ages|locale|mortality) ([\w:,-]*\w)(?<! for)")
_FLAG = re.compile(r"(?<![\w\"-])--([a-z][a-z-]*)")


def as_keywords(text: str) -> str:
    """A message that names `premium_term` and `column=[...]`, where a command's would name their flags."""
    text = _VARIED.sub(r'vary={"\1": "\2"}', _LISTED.sub(r"\1=[\2]", text))
    text = _WITH_VALUE.sub(r'\1="\2"', text)
    return "path" if text == "-o" else _FLAG.sub(lambda flag: flag[1].replace("-", "_"), text)


def warn(messages: Iterable[str]) -> None:
    """Each as a Python warning, from the line that called a public function."""
    for message in messages:
        warnings.warn(as_keywords(message.lstrip(": ")), stacklevel=5)


def in_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """The same function, whose errors name keywords."""

    @wraps(function)
    def reworded(*arguments: P.args, **keywords: P.kwargs) -> R:
        try:
            return function(*arguments, **keywords)
        except InputError as error:
            problems = (p._replace(message=as_keywords(p.message), field=as_keywords(p.field)) for p in error.problems)
            raise InputError(*problems) from None

    return reworded


def with_field_help(names: Collection[str] = FIELDS) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Show some fields, with their types and meanings, in the signature and the help of a function of `**fields`."""

    def document(function: Callable[P, R]) -> Callable[P, R]:
        fields = [field for name, field in FIELDS.items() if name in names and not field.varies]
        signature, types = inspect.signature(function), Fields.__annotations__
        *own, rest = signature.parameters.values()
        added = [
            inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=types[field.name])
            for field in fields
            if field.name not in signature.parameters
        ]
        function.__signature__ = signature.replace(parameters=[*own, *added, rest])  # type: ignore[attr-defined]
        lines = [f"    {f.name}: {f.help}" + (f" Default: {f.default}." if f.default else "") for f in fields]
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "Fields:", *lines])
        return function

    return document


def file_named(given: object, keyword: str) -> Path | None:
    """The path that a keyword gives, if it gives one."""
    if given is not None and not isinstance(given, str | PathLike):
        raise refusal("this takes the path of a YAML file. Give other values as keywords, for every row.", keyword)
    return None if given is None else Path(given)
