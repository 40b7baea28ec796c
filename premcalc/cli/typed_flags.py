"""A command that takes flags as people first type them, and whose help leads with what most of them need."""

import re
from collections import Counter
from typing import Any

import typer
from typer.core import TyperCommand

from premcalc.book.fields import FIELDS
from premcalc.cli.exits import BAD_INPUT, say
from premcalc.cli.field_flags import flags_of
from premcalc.cli.shell_commas import doubts, refusals
from premcalc.cli.shell_words import split_name, split_value
from premcalc.errors import InputError
from premcalc.readers.policies.field_names import field_named

_FLAG = re.compile(r"--([A-Za-z][\w-]*)(?:=(.*))?", re.DOTALL)


class Command(TyperCommand):
    """A field's synonyms are flags too, as are the names of one life's fields: `--sum-assured`, `--age2`."""

    def __init__(self, *, callback: Any, params: list[Any], **settings: Any) -> None:
        super().__init__(callback=callback, params=[*flags_of(callback), *params], **settings)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from premcalc.cli.help_pages import command_page

        formatter.write(command_page(self))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {flag: option for option in self.get_params(ctx) for flag in (*option.opts, *option.secondary_opts)}
        words, typed, of_one_life, seen = list(args), list[str](), dict[str, str](), Counter[str]()
        values: list[tuple[str, str, str]] = []
        split: list[str | None] = []
        while words and words[0] != "--":
            word = words.pop(0)
            flag, value = (f"--{found[1]}", found[2]) if (found := _FLAG.fullmatch(word)) else (word, None)
            field, life = _field_of(flag, options) if found and flag not in options else ("", 0)
            if life and (value is not None or words):
                of_one_life[f"{field}{life}"] = words.pop(0) if value is None else value
                values.append((flag, field, of_one_life[f"{field}{life}"]))
                split.append(split_value(flag, values[-1][2], words))
                seen[flag] += 1
                continue
            flag = FIELDS[field].flag if field and not life else flag
            typed.append(flag if value is None else f"{flag}={value}")
            if flag.startswith("-") and (option := options.get(flag)) and not getattr(option, "is_flag", False):
                seen[option.opts[0]] += not option.multiple
                if value is None and words:
                    typed.append(value := words.pop(0))
                values.append((flag, option.name or "", value or ""))
                if option.name in (*FIELDS, "ages", "vary", "where", "column"):
                    split.append(split_value(flag, value or "", words))
                elif option.name in ("output", "record"):
                    split.append(split_name(flag, value or "", words))
        if not ctx.resilient_parsing:
            twice = (f"{flag} is given {times} times; the last is used." for flag, times in seen.items() if times > 1)
            say(twice, "Warning: ")
            takes_words = self.name in ("table", "fit")  # a table or a law may stand anywhere
            if problems := [*refusals(values), *filter(None, () if takes_words else split)]:
                say(problems)
                raise typer.Exit(BAD_INPUT)
            say(doubts(values), "Warning: ")
        rest = super().parse_args(ctx, [*typed, *words])
        ctx.params.update(of_one_life)
        return rest


def _field_of(flag: str, options: dict[str, Any]) -> tuple[str, int]:
    """The field and the life that an unknown flag plainly names, if the command has that field."""
    try:
        found = field_named(flag[2:].replace("-", " ").replace("_", " "))
    except InputError:
        return "", 0
    if not found or not found.as_written or found.power or found.sex or found.key.field not in FIELDS:
        return "", 0
    return found.key if FIELDS[found.key.field].flag in options and "--interest" in options else ("", 0)
