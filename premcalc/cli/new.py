"""`premcalc new`: start a policy file by answering questions, or from a shipped example."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from premcalc.book.fields import FIELDS
from premcalc.cli import options, quote
from premcalc.cli.exits import wrapped
from premcalc.cli.questions import LOAN, Question, interview, language_asked
from premcalc.cli.shell_words import pasted
from premcalc.errors import InputError, listed, quoted, refusal, suggest
from premcalc.readers.assumptions.catalog import FOLDER
from premcalc.readers.policies.yaml_policies import read_records
from premcalc.reports.language import ENGLISH, language_named, speaking, tr

EXAMPLES = ("", "mine.yaml --lang id", "--like couple", "--like all")
_SHIPPED, _ALL = FOLDER.with_name("examples"), "all"
_PLAIN_YAML = re.compile(r"[\w$][\w$%.,;/\\ -]*(:\S[\w$%.,;/\\ =-]*)?")


def _shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_SHIPPED.iterdir()) if path.is_file()}


def command(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The file to write. Default: policy.yaml, or the example's name."),
    ] = None,
    like: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Start from an example, and ask nothing: couple, margin, credit-life, unit-linked and more. "
            "all copies the folder of examples that the manual uses.",
            autocompletion=lambda: [*_shipped(), _ALL],
        ),
    ] = None,
    lang: options.Language = None,
) -> None:
    """Start here: answer a few questions, and get a policy file and its quote."""
    language = language_named(lang)
    if like is not None and like.lower() == _ALL:
        _copy_all(file or Path(_SHIPPED.name))
        return
    example = None if like is None else _example(like)
    path = _free_name(file, example or Path("policy.yaml"))
    if example is None and not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "premcalc new asks questions, and needs a terminal. Without one, start from an example, as in "
            "premcalc new --like couple, or give the policy as flags: see premcalc quote --help."
        )
    try:
        language = language if lang or example else language_asked()
        with speaking(language):
            content = example.read_bytes() if example else _policy_text(interview()).encode()
    except EOFError:
        raise KeyboardInterrupt from None
    with path.open("xb") as target:
        target.write(content)
    print(end="" if example else "\n")
    _show(path, language)


def _example(name: str) -> Path:
    known = _shipped()
    if (found := known.get(Path(name).stem.lower())) is None:
        names = listed([*known, _ALL])
        raise refusal(f"there is no example {quoted(name)}.{suggest(name, known)} Write {names}.", "--like")
    return found


def _free_name(given: Path | None, like: Path) -> Path:
    """The file that was named, which must be new; or else the first usual name that is."""
    if given is None:
        names = (Path(like.name if number == 1 else f"{like.stem}-{number}{like.suffix}") for number in count(1))
        return next(name for name in names if not os.path.lexists(name))
    path = given if given.suffix or os.path.lexists(given) else given.with_name(given.name + like.suffix)
    if os.path.lexists(path):
        raise refusal("this exists already, and is left as it is. Name a new file.", place=path)
    if path.suffix.lower().replace(".yml", ".yaml") != like.suffix:
        raise refusal(f"this is to be a {like.suffix} file. Name it {path.stem}{like.suffix}.", place=path)
    if not path.parent.is_dir():
        raise refusal(f"there is no folder {path.parent}. Make it first, or name another.", place=path)
    return path


def _copy_all(folder: Path) -> None:
    if os.path.lexists(folder):
        raise refusal("this exists already, and is left as it is. Name a new folder.", place=folder)
    shutil.copytree(_SHIPPED, folder, copy_function=shutil.copyfile)
    print(f"The examples are in {folder}. To price one:\n  {pasted(['quote', str(folder / 'couple.yaml')])}")


def _policy_text(answers: Sequence[tuple[Question, str]]) -> str:
    """Each answer under its question, and then some fields that are often added."""
    lines = [
        f"# {tr('A policy for premcalc. Change any value, and quote it again. A line that starts with # is a note.')}"
    ]
    for question, answer in answers:
        value = answer if _PLAIN_YAML.fullmatch(answer) else json.dumps(answer, ensure_ascii=False)
        choices = [f"#   {', '.join(name for name in question.choices if name != LOAN)}"] if question.choices else []
        lines += ["", f"# {question.words}", *choices, f"{question.field}: {value}"]
    more = {
        "premium_term: 10": tr("premiums stop after so many years"),
        "initial_expense: 100": tr("an amount, at issue"),
        "initial_commission: 30%": tr("of the first year's premiums"),
        "claims_paid: immediately": tr("at the moment of death, not at the end of that year"),
        "elapsed: 2": tr("adds the reserve after so many years"),
    }
    lines += ["", f"# {tr('To use one of these, remove the first #. premcalc help all lists every field.')}"]
    return "\n".join([*lines, *(f"# {line}  # {words}" for line, words in more.items())]) + "\n"


def _flags(cells: dict[Any, Any]) -> Iterator[str]:
    for key, cell in cells.items():
        if key.field not in ("id", "notes"):
            yield f"{FIELDS[key.field].flag}{key.life or ''}"
            yield ("," if key.field == "order" else "; ").join(cell) if isinstance(cell, list) else cell


def _show(path: Path, language: str) -> None:
    """The quote, and how to get it again. A file of many policies is left to `batch`."""
    records = read_records(path, path) if path.suffix.lower() != ".csv" else []
    spoken = [] if language == ENGLISH else ["--lang", language]
    if len(records) == 1:
        sys.stdout.flush()
        quote.command(path, lang=language)
    with speaking(language):
        print("", *wrapped(tr("This is in {file}, which you can edit. To price it again:", file=path)), sep="\n")
        print(f"  {pasted(['quote', str(path), *spoken] if len(records) == 1 else ['batch', str(path)])}")
        if len(records) == 1:
            print(
                tr("The same quote as flags:"), f"  {pasted(['quote', *_flags(records[0].cells), *spoken])}", sep="\n"
            )
