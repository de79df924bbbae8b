"""Readers that turn a cell's text into a value, or say what is wrong with it."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.tables import plain


class CellReader:
    """Reads the text of a column's cells as values.

    Some text can be read in two ways, of which a column keeps to one.

    `convention` is then the field of `Conventions` that says which.
    """

    convention = ""

    def ways(self, text: str) -> Collection[str]:
        """The ways in which the text makes sense. None if it reads the same in both."""
        return ()

    def read(self, text: str, way: str) -> Any:
        raise NotImplementedError

    def is_blank(self, text: str) -> bool:
        return text in ("", "-", "–", "—")

    @property
    def choices(self) -> list[str]:
        """What a template offers in its menu."""
        return []


@dataclass(frozen=True)
class TextCell(CellReader):
    """A cell of text, which `convert` may change or refuse."""

    convert: Callable[[str], Any] = str

    def read(self, text: str, way: str) -> Any:
        if re.fullmatch(r"#(REF!|N/[AD]|DIV/0!|VAL\w+!|NAME\?|NOME?\?|RIF!|ADR!|ARG!|#+)", text):
            raise InvalidInput(_("This is a spreadsheet's error, not a value."))
        return self.convert(str(text))


@dataclass(frozen=True)
class DigitsCell(CellReader):
    """A code of so many digits, such as a postcode, whose leading zeros a spreadsheet drops."""

    length: int

    def read(self, text: str, way: str) -> str:
        digits = text.replace(" ", "").removesuffix(".0")
        is_short = digits.isdecimal() and self.length // 2 < len(digits) < self.length
        return digits.zfill(self.length) if is_short else digits


@dataclass(frozen=True)
class ChoiceCell(CellReader):
    """A cell with one of several values.

    Each value with the words for it. The first word is the one to suggest.
    """

    words: Mapping[Any, Collection[object]]

    @cached_property
    def _meanings(self) -> dict[str, object]:
        named = {_word(value): value for value in self.words if isinstance(value, str)}
        return named | {
            _word(str(word)): value for value, words in self.words.items() for word in words
        }

    @property
    def choices(self) -> list[str]:
        return [str(next(iter(words), value)) for value, words in self.words.items()]

    def read(self, text: str, way: str) -> Any:
        if (word := _word(text)) and word in self._meanings:
            return self._meanings[word]
        raise InvalidInput(_("Write one of: %(choices)s.") % {"choices": ", ".join(self.choices)})


def _word(text: str) -> str:
    """As `plain`, but 2.5 is not 25."""
    parts = re.split(r"(?<=\d)[.,](?=\d)", re.sub(r"(?<=\d)[.,]0+$", "", text))
    return ".".join(map(plain, parts))


NO = ("no", "n", "non", "nie", "false", "falso", "faux", "fałsz", "0")
YES = ("yes", "y", "x", "sì", "s", "oui", "o", "tak", "t", "true", "vero", "vrai", "prawda", "1")
FLAG = ChoiceCell({True: YES, False: NO})
TEXT = TextCell()
