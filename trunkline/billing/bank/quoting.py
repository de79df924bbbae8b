"""The numbers that a transfer's text quotes. Banks drop hyphens and break lines anywhere."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from trunkline.spreadsheets.tables import plain

_DIGITS = 5
# The seller's tax number, a day, and 14 hexadecimal digits.
_KSEF = re.compile(r"(?=(\d{10}20[2-9]\d[01]\d[0-3]\d[0-9a-f]{14}))")
_PLAINLY_KSEF = re.compile(r"\d{10}-(20\d{6}|IZ20\d{4})-[0-9A-F]{6}", re.IGNORECASE)


class Quotation(NamedTuple):
    """The numbers that one spot of a text can mean, the likeliest first.

    It `is_guess` if each of them needs a run of digits to be cut short.
    """

    readings: list[str]
    is_guess: bool = False


def quotations(series: Sequence[str], text: str) -> list[Quotation]:
    found = []
    for match in _pattern(tuple(series)).finditer(text) if series else ():
        name = next(each for each in series if plain(each) == plain(match[1]))
        year, runs = match[2].replace(" ", ""), match[3].split(" ")
        is_guess = len(runs[0]) > _DIGITS + 1
        readings = [f"{name}-{year}-{number:0{_DIGITS}}" for number in _numbers(runs) if number]
        found.append(Quotation(list(dict.fromkeys(readings)), is_guess))
    return found


def whole_words(text: str) -> list[str]:
    """Each word, and each two or three in a row, as `plain` writes them. 17/2025 is one word."""
    words = [word for each in re.split(r"[\s;:()]+|,(?!\d)", text) if (word := plain(each))]
    runs = (words[start : start + size] for start in range(len(words)) for size in (1, 2, 3))
    return list(dict.fromkeys("".join(run) for run in runs))


def ksef_numbers(text: str) -> list[str]:
    """As `plain` writes them."""
    return _KSEF.findall(plain(text))


def has_ksef_number(text: str) -> bool:
    return bool(_PLAINLY_KSEF.search(text.replace(" ", "")))


@lru_cache(maxsize=32)
def _pattern(series: tuple[str, ...]) -> re.Pattern[str]:
    names = "|".join(r"[\W_]*".join(plain(each)) for each in series)
    return re.compile(
        rf"({names})[\W_]*((?:[0-9] ?){{4}})[\W_]*(?=([0-9]{{1,30}}(?: [0-9]{{1,30}}){{0,4}}))",
        re.IGNORECASE | re.ASCII,
    )


def _numbers(runs: Sequence[str]) -> list[int]:
    """People drop leading zeros, so a short number may be whole or be cut by a line break."""
    first = runs[0]
    if len(first) > _DIGITS:
        return [int(first)] * (len(first) == _DIGITS + 1) + [int(first[:_DIGITS])]
    joined = ("".join(runs[:count]) for count in range(1, len(runs) + 1))
    return [int(first), *(int(each) for each in joined if len(each) == _DIGITS)]
