"""The operator's own totals for a month, when they send no records."""

import re
from datetime import date
from typing import IO

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.choices import Period
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.spreadsheets.tables import read_table

DECLARE = Transition(Permission.ORDER, None)
_HEADERS = {
    "day": ("date", "data", "dzień"),
    **{period.value: (f"{period.value} s", f"{period.value} seconds") for period in Period},
}


@transaction.atomic
def declare_totals(
    *,
    actor: User,
    month: TrafficMonth,
    file: IO[bytes] | None = None,
    t1: int | None = None,
    t2: int | None = None,
    t3: int | None = None,
) -> None:
    DECLARE.begin(actor, month)
    if bool(file) == any(seconds is not None for seconds in (t1, t2, t3)):
        raise InvalidInput(_("Give either the month's seconds or a file of days."))
    month.declared_days = _days_in(file, month) if file else None
    month.declared_totals = None if file else [t1 or 0, t2 or 0, t3 or 0]
    month.save()
    timeline.record(
        month, actor, Phrase("The operator has given its own totals."), tell=month.staff_addresses()
    )


def _days_in(file: IO[bytes], month: TrafficMonth) -> dict[str, list[int]]:
    days: dict[str, list[int]] = {}
    for line, cells in read_table(file, _HEADERS, list(_HEADERS), month.agreement.offer.language):
        day = _day_of(month, cells["day"])
        seconds = [
            re.sub(r"[ .,](?=[0-9]{3}\b)|[.,]00?$", "", cells[period]) or "0" for period in Period
        ]
        if day is None:
            problem = _("“%(text)s” is no day of this month.") % {"text": cells["day"][:40]}
        elif day.isoformat() in days:
            problem = _("This day is given twice.")
        elif not all(re.fullmatch("[0-9]{1,12}", text) for text in seconds):
            problem = _("Give whole seconds.")
        else:
            days[day.isoformat()] = [int(text) for text in seconds]
            continue
        raise InvalidInput(
            _("Line %(line)s: %(problem)s") % {"line": line, "problem": problem}, field="file"
        )
    return days


def _day_of(month: TrafficMonth, text: str) -> date | None:
    """Knowing the month settles which of a date's numbers is the day."""
    first, numbers = month.first_day, [int(part) for part in re.findall("[0-9]{1,4}", text)[:3]]
    for day in (first + n * DAY for n in range(month.span.days)):
        year, number = first.year, day.day
        if numbers in (
            [number],
            [year, first.month, number],
            [number, first.month, year],
            [first.month, number, year],
        ):
            return day
    return None
