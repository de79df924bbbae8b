import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _
from stdnum import iban

from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import Span


class Movement(NamedTuple):
    """One entry of a bank statement, as it was read.

    A negative one is kept only if it takes back money that came in. `end_to_end` is the payer's
    own reference, `batch_amount` the sum of a collective entry, and `source` the file's format.
    """

    value_on: date
    amount: Decimal
    currency: str
    payer_name: str = ""
    text: str = ""
    bank_reference: str = ""
    payer_iban: str = ""
    end_to_end: str = ""
    booked_on: date | None = None
    batch_amount: Decimal | None = None
    source: str = ""


@dataclass
class BankStatement:
    """What was read from a bank's file.

    `skipped` counts the entries that are outgoing, or not booked yet. A spreadsheet's `signature`
    is the same for all with its header.
    """

    movements: list[Movement] = field(default_factory=list)
    ibans: set[str] = field(default_factory=set)
    skipped: int = 0
    signature: str = ""


ANY_DAY = Span(date.min, date.max)


def require_possible(day: date, days: Span, field: str = "") -> date:
    if not days.first <= day <= days.last:
        message = _("No money can have come on %(day)s. Check the date.")
        raise InvalidInput(message % {"day": formatting.day(day)}, field=field)
    return day


def iban_in(text: str) -> str:
    """Empty unless it is one. Polish banks leave out the country."""
    number = re.sub("[^0-9A-Z]", "", text.upper())
    number = f"PL{number}" if re.fullmatch("[0-9]{26}", number) else number
    return number if iban.is_valid(number, check_country=False) else ""


def end_to_end_in(text: str) -> str:
    """Empty where the bank says that there is no reference."""
    return "" if text.strip().upper() in ("NOTPROVIDED", "NONREF") else text.strip()
