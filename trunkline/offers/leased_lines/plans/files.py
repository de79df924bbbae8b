"""Plans and PCTs from spreadsheets, as Italian offices write them."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import IO

from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidInput
from trunkline.core.reading.problems import parsed_rows
from trunkline.core.reading.tables import Headers, Row, plain, read_table
from trunkline.core.schemas import Schema
from trunkline.offers.leased_lines.schemas.plans import (
    MAX_PLAN_ROWS,
    CommitmentRow,
    CommitmentRows,
    PlanRow,
    PlanRows,
)

_COMMON = {
    "speed": ("velocità", "circuit", "circuito", "tipologia"),
    "count": ("quantità", "q.tà", "numero", "circuiti", "circuits", "quantity"),
}
_PLAN = _COMMON | {"town": ("comune", "città", "city")}
_COMMITMENT = _COMMON | {
    "month": ("mese",),
    **{
        f"town_{end}": (f"comune {end}", f"comune sede {end}", f"comune of site {end}")
        for end in "ab"
    },
    **{
        f"address_{end}": (f"indirizzo {end}", f"indirizzo sede {end}", f"address of site {end}")
        for end in "ab"
    },
}
_SPEEDS = {"2": "2m", "2048k": "2m", "34": "34m", "155": "155m", "622": "622m", "2.5": "2.5g"}
_MONTHS = (
    "gen jan",
    "feb",
    "mar",
    "apr",
    "mag may",
    "giu jun",
    "lug jul",
    "ago aug",
    "set sep",
    "ott oct",
    "nov",
    "dic dec",
)


def read_plan(file: IO[bytes]) -> PlanRows:
    return PlanRows.parse({"rows": _read(file, _PLAN, PlanRow, {})})


def read_commitment(file: IO[bytes], year: int) -> CommitmentRows:
    return CommitmentRows.parse(
        {"rows": _read(file, _COMMITMENT, CommitmentRow, {"month": partial(_month, year=year)})}
    )


def _read(
    file: IO[bytes],
    headers: Headers,
    schema: type[Schema],
    tidy: Mapping[str, Callable[[str], str]],
) -> list[Schema]:
    required = [name for name, field in schema.model_fields.items() if field.is_required()]
    rows = [row for row in read_table(file, headers, required, "it") if not _is_total(row)]
    if not 0 < len(rows) <= MAX_PLAN_ROWS:
        raise InvalidInput(
            _("Give from 1 to %(most)s rows below the header.") % {"most": MAX_PLAN_ROWS},
            field="file",
        )
    tidy = {"speed": _speed, "count": _count, **tidy}
    return parsed_rows(
        rows,
        lambda cells: schema.parse(
            {name: tidy.get(name, str)(text) for name, text in cells.items() if text}
        ),
    )


def _is_total(row: Row) -> bool:
    return {plain(text) for name, text in row.cells.items() if text and name != "count"} in (
        {"totale"},
        {"total"},
    )


def _speed(text: str) -> str:
    compact = re.sub(r"^cdn|\s|b(it)?(/s|ps)?$", "", text.lower()).replace(",", ".")
    return _SPEEDS.get(compact, compact)


def _count(text: str) -> str:
    if re.fullmatch(r"[0-9]+[.,][0-9]{3}", text):
        raise InvalidInput(
            _("Write it without a point or comma, which could be a decimal one."), field="count"
        )
    digits = re.sub(r",0*$", "", text.replace(" ", ""))
    return (
        f"{Decimal(digits):f}" if re.fullmatch(r"[0-9](\.[0-9]+)?[eE]\+0?[0-9]", digits) else digits
    )


def _month(text: str, year: int) -> str:
    """A month's name or number, with or without its year, or the date of its first day."""
    numbers = [
        int(digits)
        for digits in re.findall("[0-9]+", text.removesuffix(" 00:00:00").removesuffix(".0"))
    ]
    named = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if any(name in text.lower() for name in names.split())
    ]
    years = [number for number in numbers if number > 31 or (named and number == year % 100)]
    others = [number for number in numbers if number not in years]
    if len(others) == 2 and years and numbers[0] == years[0]:
        others = others[:1]
    elif len(others) == 2 and others[0] == 1 and others[1] <= 12:
        others = [max(others)]
    elif len(others) == 2 and max(others) > 12:
        others = [min(others)]
    months = named or others
    if len(months) != 1:
        raise InvalidInput(_("Write a month, as in 2027-03 or marzo."), field="month")
    return f"{next((each for each in years if each > 99), year)}-{months[0]:02}"
