"""What is left of an address once accents, abbreviations and the order of words are set aside."""

import re
from functools import lru_cache
from typing import NamedTuple

from trunkline.infrastructure.folding import folded

# Each kind of street with its other spellings, in French, Italian, Polish, English and German.
_KINDS = {
    "RUE": "R",
    "AV": "AVENUE AVE",
    "BD": "BOULEVARD BLVD BOUL BLD BVD",
    "PL": "PLACE PLAC PLATZ",
    "AL": "ALLEE ALLEES ALL ALEJA ALEJE",
    "CH": "CHEMIN CHE CHEM",
    "IMP": "IMPASSE",
    "RTE": "ROUTE",
    "CRS": "COURS",
    "QUAI": "QU",
    "FG": "FAUBOURG FBG",
    "SQ": "SQUARE",
    "VIA": "V",
    "VLE": "VIALE",
    "PZA": "PIAZZA PZZA",
    "PLE": "PIAZZALE",
    "CSO": "CORSO",
    "LGO": "LARGO",
    "VIC": "VICOLO",
    "OS": "OSIEDLE",
    "RD": "ROAD",
    "LN": "LANE",
    "STR": "STRASSE STRADA",
    "ST": "STREET SAINT",
}
_TITLES = {
    "STE": "SAINTE",
    "S": "SAN SANT SANTA SANTO",
    "SW": "SWIETEGO SWIETEJ",
    "GEN": "GENERAL GAL GENERALE GENERALA",
    "MAL": "MARECHAL",
    "DR": "DOCTEUR DOCTOR DRIVE",
    "PDT": "PRESIDENT",
}
_SHORT = {word: short for short, all_ in (_KINDS | _TITLES).items() for word in all_.split()}
_FILLERS = "DE DU DES LA LE LES DI DEL DELLA DELLE DEI DEGLI DELLO THE UL ULICA NO NR CEDEX"
_LEFT_OUT = frozenset(_FILLERS.split())
_MONTHS = (
    "JANVIER|FEVRIER|MARS|AVRIL|MAI|JUIN|JUILLET|AOUT|SEPTEMBRE|OCTOBRE|NOVEMBRE|DECEMBRE"
    "|GENNAIO|FEBBRAIO|MARZO|APRILE|MAGGIO|GIUGNO|LUGLIO|AGOSTO|SETTEMBRE|OTTOBRE|DICEMBRE"
    "|STYCZNIA|LUTEGO|MARCA|KWIETNIA|MAJA|CZERWCA|LIPCA|SIERPNIA|WRZESNIA|LISTOPADA|GRUDNIA"
)
_ELISION = re.compile(r"\b(?:D|L|DELL|DALL)'|\bN[°º.] ?(?=\d)")
_CONTRACTION = re.compile(r"\b(V|P|C|L)\.(LE|ZA|ZZA|SO|GO)\b")
_JOINED_STREET = re.compile(r"(?<=[A-Z]{3})(STRASSE|STR)\b")
# The 8 of "rue du 8 mai" is a part of the name, and no house number.
_DATE = re.compile(rf"\b(\d{{1,2}})(?:ER)? ({_MONTHS})\b")
_HOUSE_LETTER = re.compile(r"(?<=\d)(?:[ /-]?(BIS|TER|QUATER)\b|/([A-Z])\b| ([A-Z])(?= ?(?:,|$)))")
_HOUSE_NUMBER = re.compile(r"\d+(?:[A-Z]|BIS|TER|QUATER)?")


class Street(NamedTuple):
    """Its `words` are sorted. Its `numbers` keep their order, since 12/3 is not 3/12."""

    words: tuple[str, ...]
    numbers: tuple[str, ...]

    @property
    def name(self) -> str:
        """Without its kind, so that a street and a square of one name are alike."""
        return " ".join([word for word in self.words if word not in _KINDS] or self.words)

    @property
    def house(self) -> str:
        """The digits of its first number."""
        return re.sub(r"\D", "", self.numbers[0]) if self.numbers else ""


@lru_cache(maxsize=50_000)
def street_of(text: str) -> Street:
    plain = _JOINED_STREET.sub(r" \1", _CONTRACTION.sub(r"\1\2", folded(text)))
    plain = _HOUSE_LETTER.sub(r"\1\2\3", _DATE.sub(r"\1\2", plain))
    words = _words(plain)
    return Street(
        tuple(sorted(word for word in words if not _HOUSE_NUMBER.fullmatch(word))),
        tuple(word.lstrip("0") for word in words if _HOUSE_NUMBER.fullmatch(word)),
    )


@lru_cache(maxsize=50_000)
def town_of(text: str) -> str:
    return " ".join(_words(re.sub(r"CEDEX ?\d*|\([A-Z]{2}\)", "", folded(text))))


def postcode_of(text: str) -> str:
    """A spreadsheet drops leading zeros."""
    return re.sub(r"\W", "", text).upper().lstrip("0")


def _words(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+", _ELISION.sub(" ", text))
    return [_SHORT.get(word, word) for word in found if word not in _LEFT_OUT]
