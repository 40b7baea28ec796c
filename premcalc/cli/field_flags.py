"""A flag for every field, made from its declaration."""

import inspect
from collections.abc import Callable, Collection
from typing import Any

from typer.core import TyperOption

from premcalc.book.fields import FIELDS, LIVES, Field
from premcalc.readers.policies.records import FOR_EACH_LIFE, one_for_each_life

_SEVERAL = FOR_EACH_LIFE | dict.fromkeys(("rating", "married_force", "widowed_force"), r"[\d.]+%")
"""In a file, those three with commas are lists by year."""
Run = Callable[..., None]


def with_fields(names: Collection[str] = FIELDS) -> Callable[[Run], Run]:
    """Mark a command that takes `**fields` to have a flag for each of these fields, and `--ages`.

    They are kept out of its signature, which Typer would take longer to inspect than a quote takes to price.
    """

    def decorate(command: Run) -> Run:
        own = [p for p in inspect.signature(command).parameters.values() if p.kind != p.VAR_KEYWORD]
        vars(command).update(__signature__=inspect.Signature(own), field_names=names)
        return command

    return decorate


def flags_of(command: object) -> list[TyperOption]:
    """The flags that `with_fields` gave a command, if any."""
    names = getattr(command, "field_names", ())
    if not names:
        return []
    ages = TyperOption(
        param_decls=["ages", "--ages"], metavar="LIST", help="Every life's age, as in 54,43.", rich_help_panel=LIVES
    )
    return [ages, *(_flag(field) for name, field in FIELDS.items() if name in names)]


def _flag(field: Field) -> TyperOption:
    def examples(context: object, arguments: list[str], typed: str) -> list[str]:
        return list(map(str, field.examples))

    takes_value = bool(field.metavar)
    return TyperOption(
        param_decls=[field.name, field.flag if takes_value else f"{field.flag}/--no-{field.flag[2:]}"],
        is_flag=not takes_value,
        multiple=takes_value and field.per_life,
        metavar=field.metavar or None,
        help=field.help + (f" Default: {field.default}." if field.default and takes_value else ""),
        rich_help_panel=field.panel,
        autocompletion=examples if field.examples and takes_value else None,
    )


def given(fields: dict[str, Any]) -> dict[str, Any]:
    """The flags that were typed."""
    return {name: _for_each_life(name, value) for name, value in fields.items() if value not in (None, ())}


def _for_each_life(name: str, value: Any) -> Any:
    """`--sex male,female` gives two lives, as do commas anywhere else that they can mean nothing else."""
    if not isinstance(value, tuple) or name not in FIELDS:
        return value
    pattern = _SEVERAL.get(FIELDS[name].varies or name)
    if pattern is None:
        return list(value)
    return [own for text in value for own in one_for_each_life(text, pattern)]
