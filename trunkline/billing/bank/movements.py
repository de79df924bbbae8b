from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import Span


class Movement(NamedTuple):
    """One entry of a bank statement, as it was read.

    A negative one is kept only if it takes back money that came in.
    """

    value_on: date
    amount: Decimal
    currency: str
    payer_name: str = ""
    text: str = ""
    bank_reference: str = ""


@dataclass
class BankStatement:
    """What was read from a bank's file.

    `skipped` counts the entries that are outgoing, or not booked yet.
    """

    movements: list[Movement] = field(default_factory=list)
    ibans: set[str] = field(default_factory=set)
    skipped: int = 0


ANY_DAY = Span(date.min, date.max)


def require_possible(day: date, days: Span, field: str = "") -> date:
    if not days.first <= day <= days.last:
        message = _("No money can have come on %(day)s. Check the date.")
        raise InvalidInput(message % {"day": formatting.day(day)}, field=field)
    return day
