"""Numbers as people write them: 1,257.00, 1.257,00 or 1 257,00."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal

from babel.numbers import is_currency
from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.core.money import MOST_DIGITS, trimmed
from trunkline.core.phrases import Phrase
from trunkline.spreadsheets.cells import CellReader
from trunkline.spreadsheets.workbooks import StoredNumber

POINT, COMMA = "point", "comma"
CURRENCY_SIGNS = {"EUR": ("€", "euro", "eur"), "PLN": ("zł", "zl", "pln")}
# A sign that several currencies share stands for the first, unless another is expected.
_SHARED_SIGNS = {
    "£": ("GBP", "EGP", "GIP"),
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "TWD", "MXN", "ARS", "CLP", "COP"),
    "¥": ("JPY", "CNY"),
    "円": ("JPY",),
    "₹": ("INR",),
    "₩": ("KRW",),
    "kč": ("CZK",),
    "kd": ("KWD",),
}
_CODE = re.compile(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])")
LARGEST = 10**12
_WRITTEN = {
    way: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ '’{gap}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<part>[0-9]+))?(?P<power>e[+-]?[0-9]{{1,2}})?"
    )
    for way, mark, gap in ((POINT, ".", ","), (COMMA, ",", "."))
}


@dataclass(frozen=True)
class NumberCell(CellReader):
    """A `Decimal` of at most `places` decimals, or with none an `int`. A unit may stand by it."""

    places: int = 6
    units: Collection[str] = ()
    may_be_negative: bool = False

    convention = "decimal_mark"

    def ways(self, text: str) -> Collection[str]:
        values = self._values(text)
        return () if len(values) == 2 and values[POINT] == values[COMMA] else values.keys()

    def read(self, text: str, way: str) -> Decimal | int:
        values = self._values(text)
        if not values:
            raise InvalidInput(_("This is not a number."))
        # 12.50 among 1.257,00 and the like is still plain.
        value = values.get(way, next(iter(values.values())))
        if abs(value) >= LARGEST:
            raise InvalidInput(_("This number is too large."))
        if value < 0 and not self.may_be_negative:
            raise InvalidInput(_("This cannot be negative."))
        if value != round(value, self.places):
            message = str(
                Phrase("Give at most {count} {count:decimal|decimals}.", count=self.places)
            )
            raise InvalidInput(message if self.places else _("Give a whole number."))
        return trimmed(round(value, self.places)) if self.places else int(value)

    def _values(self, text: str) -> dict[str, Decimal]:
        if isinstance(text, StoredNumber):
            return dict.fromkeys(_WRITTEN, Decimal(text)) if text[-1].isdigit() else {}
        bare = unicodedata.normalize("NFKC", text[:60]).lower().replace("−", "-")
        for unit in self.units:
            bare = bare.replace(unit, "", 1)
        bare = bare.strip().removeprefix("+")
        negative = re.fullmatch(r"-(.*)|(.*)-|\((.*)\)", bare)
        bare = (negative[negative.lastindex or 0] if negative else bare).strip()
        values = {}
        for way, pattern in _WRITTEN.items():
            parts = pattern.fullmatch(bare)
            # Nobody groups thousands before an exponent, so 1.200E+03 is plain.
            if (
                parts
                and (parts["whole"] or parts["part"])
                and not (parts["gap"] and parts["power"])
            ):
                whole = re.sub("[^0-9]", "", parts["whole"])
                value = Decimal(f"0{whole}.{parts['part'] or 0}{parts['power'] or ''}")
                values[way] = -value if negative else value
        return values


@dataclass(frozen=True)
class AmountCell(NumberCell):
    """Money, to the cent."""

    places: int = 2
    units: Collection[str] = tuple(sign for signs in CURRENCY_SIGNS.values() for sign in signs)

    def read(self, text: str, way: str) -> Decimal:
        return trimmed(Decimal(super().read(text, way)), keep=2)


@dataclass(frozen=True)
class AnyAmountCell(AmountCell):
    """Money in any currency. Whoever reads it must check `currency_in` it, and its decimals."""

    places: int = MOST_DIGITS
    units: Collection[str] = (*AmountCell.units, *_SHARED_SIGNS)

    def _values(self, text: str) -> dict[str, Decimal]:
        code = _code_in(text[:60])
        return super()._values(text.replace(code, "", 1) if code else text)


def currency_in(text: str, expected: str = "") -> str | None:
    """The currency that an amount's cell names, if any."""
    lower = unicodedata.normalize("NFKC", text).lower()
    named = [code for code, signs in CURRENCY_SIGNS.items() if any(s in lower for s in signs)]
    named += [
        expected if expected in codes else codes[0]
        for sign, codes in _SHARED_SIGNS.items()
        if sign in lower
    ]
    return _code_in(text) or next(iter(named), None)


def _code_in(text: str) -> str | None:
    return next(filter(is_currency, _CODE.findall(text)), None)


WHOLE = NumberCell(places=0)
