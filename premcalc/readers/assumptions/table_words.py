"""The words in which tables give ages and sexes, in the main European languages and Indonesian."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import squeezed

YEAR = re.compile(r"(1[6-9]|2[0-2])[0-9]{2}")
_SEX_HEADERS = re.compile(
    "sex|sexe|sexo|sesso|gender|genero|genre|geschlecht|geslacht|kon|kjønn|køn|plec|pohlavi|sukupuoli"
    "|(jenis)?kelamin|jk|sexcode|sexid|性別|性别|пол|cinsiyet|" + unicodedata.normalize("NFD", "성별")
)
_YEARS = "|".join(numbers.YEAR_WORDS) + "|jahren|ans?|anos?|ann[oi]|jaar|ar|lata?|rok"
_AND = "and|or|und|oder|et|ou|y|e|o|en|of|och|og|i|dan|&"
_UPWARDS = (
    rf"\+|(?:(?:{_AND}) )?(?:over|older|more|above|up|mehr|alter|plus|mas|mais|oltre|piu|ouder|meer|wiecej)|ke ?atas"
)
_DOWNWARDS = rf"(?:{_AND}) (?:under|younger|less|below|junger|weniger|moins|menos|meno|jonger)|ke ?bawah"
_UNDER = "<|under|below|less than|unter|moins de?'?|menos de|menor(?:es)? de|meno di|kurang dari|di ?bawah|y_lt"
_AGE = re.compile(
    rf"(?:(?:age|usia|umur|alter|edad) )?(?:(?P<under>{_UNDER})|≤|<=|≥|>=|up to|bis|y_ge|y)? ?(?P<age>[0-9]{{1,3}})"
    rf"(?:[.,]0+)?(?: ?(?:-|to) ?(?P<last>[0-9]{{1,3}}))?(?: ?(?:{_YEARS}|{_UPWARDS}|{_DOWNWARDS})){{0,3}}(?: ?\*+)?"
)
_EXPONENT = re.compile(r"[0-9][.,]?[0-9]*[eE]\+?0?[0-2]")
_AT_SELECTION = "issue|entry|selection|select|eintritts|masuk"
_REACHED = "attained|reached|erreichtes|atteint"
_QUALIFIERS = (
    f"{_AT_SELECTION}|{_REACHED}|exact[ao]?|exat[ao]s?|vollendetes|revolu|simples?|last|nearest|birthday"
    f"|at|in|en|em|x|{_YEARS.replace(' ', '')}|annees|group|grp|band|interval|range|start|from|kelompok"
)
_AGE_IN_OTHER_SCRIPTS = unicodedata.normalize("NFD", "年齢|年龄|年齡|연령별?|나이|возраст|вік|ηλικια|العمر|السن")
_AGE_HEADER = re.compile(
    f"(?:{_QUALIFIERS})*(?:ages?|usia|umur|alter|edad(?:es)?|idades?|eta|leeftijd|alder|wiek|vek|ika|yas|tuoi)"
    f"(?:{_QUALIFIERS})*|[xy](?:(?:in)?(?:years?|tahun|thn))?|{_AGE_IN_OTHER_SCRIPTS}"
)
_SEX_WORDS = {
    "male": "male males man men pria laki lelaki lakilaki männlich männer mann maennlich maenner homme hommes masculin"
    " hombre hombres varones masculino homem homens maschi maschio uomini uomo mannen män mænd menn miehet"
    " mężczyźni muži mle erkek мужчины мужской 男 男性 男子 남 남자 남성",
    "female": "female fmle females woman women wanita perempuan weiblich frauen frau femme femmes féminin feminin mujer"
    " mujeres femenino feminino mulher mulheres femmine femmina donne donna vrouw vrouwen kvinnor kvinder kvinner"
    " naiset kobiety ženy kadın женщины женский 女 女性 女子 여 여자 여성",
}
_SEXES = {word: sex for sex, words in _SEX_WORDS.items() for word in words.split()}
_BOTH = re.compile(
    r"\b(total[et]?|totaal|both|unisex|persons|all|combined|insgesamt|gesamt|zusammen|ensemble|ambos|gabungan|ogółem)\b"
)
_PAIRS = ("mf", "mw", "hf", "hm", "lp", "pw", "mv", "mk")
"""The initials of a man and a woman. M and P are either, by the letter that they stand beside."""
_LONE_INITIALS = {"m": "male", "h": "male", "l": "male", "f": "female", "w": "female", "v": "female"}
_INITIALS_OF_BOTH = set("tub")
_TRUTHS = dict.fromkeys(("1", "true", "t", "yes", "y", "ya"), True)
_TRUTHS |= dict.fromkeys(("0", "false", "f", "no", "n", "tidak"), False)
_OTHER_SEX = {"male": "female", "female": "male"}
_MOST_INITIALS = 8  # more are columns or sheets lettered A, B, C
_OLDEST_AGE = 200
_LONGEST_AGE = 30  # characters
_LONGEST_AGE_HEADER = 40  # characters
_REMEMBERED = 4096


def unaccented(text: str) -> str:
    """Lower-case text without its accents."""
    if text.isascii():
        return text.lower()
    return "".join(letter for letter in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(letter))


def bare(text: str) -> str:
    """A header as it is compared: without case, accents, spaces or punctuation."""
    return unaccented(squeezed(text))


def header_word(header: str) -> str:
    """A header as it is compared, without a note after it: `age (years)`, `age|int` and `age [x]` are all `age`."""
    return bare(re.sub(r"(?<=\w{2}) ?[(\[|:].*", "", header))


def last_age_in(cell: str) -> int | None:
    """The age at which a band such as "40-44" ends."""
    found = _AGE.fullmatch(unaccented(cell)) if len(cell) < _LONGEST_AGE else None
    return int(found["last"]) if found and found["last"] else None


@lru_cache(_REMEMBERED)
def age_in(cell: str) -> int | None:
    """The whole age that a cell gives: "40", "40 Jahre", "110+", "≤ 20". "Under 1" is 0."""
    found = _AGE.fullmatch(unaccented(cell)) if len(cell) < _LONGEST_AGE else None
    if not found:
        number = numbers.plain(cell) if _EXPONENT.fullmatch(cell) else None
        return int(number) if number is not None and number.is_integer() and number <= _OLDEST_AGE else None
    age = int(found["age"]) - bool(found["under"])
    return age if 0 <= age <= _OLDEST_AGE else None


@lru_cache(_REMEMBERED)
def is_age_header(cell: str) -> bool:
    """Whether a cell heads a column of ages."""
    if len(cell) >= _LONGEST_AGE_HEADER:
        return False
    return any(map(_AGE_HEADER.fullmatch, (bare(cell), header_word(cell))))


def is_sex_header(cell: str) -> bool:
    """Whether a cell heads a column of sexes."""
    return bool(_SEX_HEADERS.fullmatch(header_word(cell)))


def ages_are_reached(header: str) -> bool | None:
    """Whether a header says that its ages are those reached, or those at selection. None if it does not say."""
    if re.search(_REACHED, bare(header)):
        return True
    return False if re.search(_AT_SELECTION, bare(header)) else None


def words_in(text: str) -> list[str]:
    """The lower-case words and numbers of a header."""
    return re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold())


def with_symbols_joined(text: str) -> str:
    """q(x), q_x and q[x] as qx."""
    return re.sub(r"(?<![^\W\d_])([^\W\d_])[ _(\[{]+[xX](?![^\W\d_])", r"\1x", text)


def _sexes_named(text: str) -> set[str]:
    return {_SEXES[word] for word in words_in(text) if word in _SEXES}


def sex_in(text: str) -> str | None:
    """The one sex that some text names in a whole word."""
    found = _sexes_named(text)
    return found.pop() if len(found) == 1 else None


def names_both_sexes(text: str) -> bool:
    """Whether a label is such as "Total" or "Männer und Frauen"."""
    found = _sexes_named(text)
    return len(found) > 1 or (not found and bool(_BOTH.search(" ".join(words_in(text)))))


def indicated_sexes(values: Iterable[str], header: str) -> dict[str, str]:
    """The sexes of 1 and 0 under a header such as `male` or `is_female`, or of the codes in `sex (1=M, 2=F)`."""
    codes = {value: re.sub(r"[.,]0+$", "", value.lower()) for value in set(values) if value}
    legend = re.findall(r"([0-9]) ?[=:-]? ?([^\W\d_]+)", header)
    if "=" in header and not re.search(r"[0-9] ?=", header):
        legend = [(code, word) for word, code in re.findall(r"([^\W\d_]+) ?= ?([0-9])", header)]
    named = sexes_of_values(word for _, word in legend) if legend else {}
    meanings = {code: named[word] for code, word in legend if word in named}
    if not meanings and (sex := sex_in(header)) and set(codes.values()) <= set(_TRUTHS):
        meanings = {code: sex if truth else _OTHER_SEX[sex] for code, truth in _TRUTHS.items()}
    if len(meanings) == 1 and len(others := set(codes.values()) - set(meanings)) == 1 and len(set(codes.values())) == 2:
        meanings[others.pop()] = _OTHER_SEX[next(iter(meanings.values()))]
    return {value: meanings[code] for value, code in codes.items() if code in meanings}


def sexes_of_values(values: Iterable[str], header: str = "") -> dict[str, str]:
    """The sex of each value of a column, decided as a set: M is a man beside F, and a woman beside H.

    A lone initial counts only under a `header` that says sex, and a lone M not under the Spanish one.
    """
    found = {value: sex_in(value) for value in set(values) if value}
    if not any(found.values()) and (indicated := indicated_sexes(found, header)):
        return indicated
    letters = {value.lower() for value in found if len(value) == 1} - _INITIALS_OF_BOTH
    initials = _pair(next((pair for pair in _PAIRS if set(pair) == letters), ""))
    doubtful = letters == {"m"} and (bare(header) == "sexo" or "male" in found.values())
    if len(letters) == 1 and is_sex_header(header) and not doubtful:
        initials = _LONE_INITIALS
    return {value: sex for value, named in found.items() if (sex := named or initials.get(value.lower()))}


def sexes_of_headers(cells: Iterable[str]) -> dict[str, str]:
    """The sex of each header of one row, by a whole word or by a pair of initials: `qx_H` beside `qx_M`."""
    letters = {cell: _initials(cell) for cell in cells if cell}
    present = set[str]().union(*letters.values())
    pairs = [pair for pair in _PAIRS if set(pair) <= present and len(present) <= _MOST_INITIALS]
    if any(bare(cell) in ("q", "d") for cell in letters) or set("lmh") <= present:
        # Beside q, the letters l, p and m are symbols. L, M and H together are low, medium and high.
        pairs = [pair for pair in pairs if pair not in ("lp", "hm")]
    initials = _pair(pairs[0] if pairs else "")
    found = {}
    for cell, own in letters.items():
        sexes = _sexes_named(cell) or {initials[letter] for letter in own if letter in initials}
        if len(sexes) == 1:
            found[cell] = sexes.pop()
    return found


def _initials(cell: str) -> set[str]:
    words = (re.sub("^[qlpm]x(?=.$)", "", word) for word in words_in(with_symbols_joined(cell)))
    return {word for word in words if len(word) == 1}


def _pair(initials: str) -> dict[str, str]:
    return dict(zip(initials, ("male", "female"), strict=False))
