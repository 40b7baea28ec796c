"""The language of what people read. English is in the code, and any other is a catalogue in `languages/`.

A message is a whole sentence or phrase with named places, so that a translation can put them in its own order.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

from premcalc.errors import listed, quoted, refusal

ENGLISH = "en"
CATALOGUES = Path(__file__).with_name("languages")
_SPOKEN = ContextVar("language", default=ENGLISH)
_IN_A_DOCUMENT = ContextVar("document", default=False)
_DOCUMENTS = ("docx", "md", "html", "png", "svg")


def languages() -> list[str]:
    """The code of each."""
    return [ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def language_named(code: str | None) -> str:
    """The language of a code such as `id` or `id_ID`; by default English."""
    if code is None:
        return ENGLISH
    found = code.strip().lower().replace("-", "_").partition("_")[0]
    if found not in languages():
        raise refusal(f"there is no translation for {quoted(code)}. Write {listed(languages())}.", "--lang")
    return found


@contextmanager
def speaking(language: str, form: str = "") -> Iterator[None]:
    """Messages are in this language inside the block, and are meant for an output of this format."""
    tokens = _SPOKEN.set(language), _IN_A_DOCUMENT.set(form in _DOCUMENTS)
    try:
        yield
    finally:
        _SPOKEN.reset(tokens[0])
        _IN_A_DOCUMENT.reset(tokens[1])


def in_a_document() -> bool:
    """Whether the reader has not run the program, and so has no use for its defaults and flags."""
    return _IN_A_DOCUMENT.get()


def in_words() -> bool:
    """Whether a value is put into the reader's words, and not left as it is typed."""
    return in_a_document() or spoken() != ENGLISH


def spoken() -> str:
    """The code of the language now."""
    return _SPOKEN.get()


@cache
def _catalogue(language: str) -> NullTranslations:
    if language == ENGLISH:
        return NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = BytesIO()
    with (CATALOGUES / f"{language}.po").open("rb") as file:
        write_mo(compiled, read_po(file))
    return GNUTranslations(BytesIO(compiled.getvalue()))


def tr(message: str, /, **values: object) -> str:
    """A message, with some values in its places."""
    text = _catalogue(spoken()).gettext(message) if message else ""
    return text.format(**values) if values else text


def tr_count(one: str, many: str, count: float, /, **values: object) -> str:
    """The form of a message that suits a number. That goes in the place `n`, unless a value is given for it."""
    text = _catalogue(spoken()).ngettext(one, many, int(count) if count % 1 == 0 else 2)
    return text.format(**{"n": count, **values})


def later(message: str) -> str:
    """Marks a message for the catalogues, where it is given to `tr` later."""
    return message


def years(count: float) -> str:
    """A length of time that is whole months: in years, if it is whole in those."""
    if count % 1:
        return tr_count("{n} month", "{n} months", round(12 * count))
    return tr_count("{n} year", "{n} years", int(count))


def all_of(items: Iterable[object]) -> str:
    """A list that ends in "and"."""
    *first, last = map(str, items)
    return tr("{first} and {last}", first=", ".join(first), last=last) if first else last


def any_of(items: Iterable[object]) -> str:
    """A list that ends in "or"."""
    *first, last = map(str, items)
    return tr("{first} or {last}", first=", ".join(first), last=last) if first else last
