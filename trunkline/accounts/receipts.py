"""A customer's step that came by mail, letter or phone, and that staff key in for them.

While it is being keyed in, every agreement's `today` is the day on which it came. So prices,
notice periods, fees and the time to claim are judged as if the customer had clicked then.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput


class ReceivedBy(models.TextChoices):
    EMAIL = "email", _("E-mail")
    LETTER = "letter", _("Letter")
    PHONE = "phone", _("Phone")
    OTHER = "other", _("Another way")
    # The customer has had their confirmations from there, so they get none from here.
    MOVED_IN = "moved_in", _("Moved in from the former system")


@dataclass
class Receipt:
    """How and when it came. A time without a zone is the offer's, and a day counts from its start.

    `subjects` gathers the records on whose timelines it is written.
    """

    by: str = ReceivedBy.OTHER
    when: datetime | date | None = None
    subjects: list[Any] = field(default_factory=list)

    @property
    def field_name(self) -> str:
        return "received_at" if isinstance(self.when, datetime | None) else "received_on"

    def moment(self, zone: ZoneInfo) -> datetime:
        """Never in the future, which `require_past` refuses."""
        return min(self._as_given(zone), clock.now())

    def require_past(self, zone: ZoneInfo) -> None:
        if self._as_given(zone) > clock.now():
            raise InvalidInput(_("It cannot have come in the future."), field=self.field_name)

    def require_since(self, earliest: datetime, zone: ZoneInfo) -> None:
        """As exactly as it was given: to the day or to the minute."""
        earliest = earliest.astimezone(zone).replace(second=0, microsecond=0)
        is_a_day = self.field_name == "received_on"
        if self.moment(zone) < (earliest.replace(hour=0, minute=0) if is_a_day else earliest):
            message = _("It cannot have come before %(time)s, when this became possible.")
            shown = formatting.moment(earliest)
            raise InvalidInput(message % {"time": shown}, field=self.field_name)

    def _as_given(self, zone: ZoneInfo) -> datetime:
        when = self.when or clock.now()
        moment = when if isinstance(when, datetime) else datetime.combine(when, time())
        return moment if moment.tzinfo else moment.replace(tzinfo=zone)


_current = ContextVar[Receipt | None]("receipt", default=None)


def current_receipt() -> Receipt | None:
    return _current.get()


@contextmanager
def as_received(receipt: Receipt | None) -> Iterator[None]:
    """None goes back to the present."""
    token = _current.set(receipt)
    try:
        yield
    finally:
        _current.reset(token)


def is_moving_in() -> bool:
    return (_current.get() or Receipt()).by == ReceivedBy.MOVED_IN


def time_of_receipt(zone: ZoneInfo) -> datetime:
    """Now, unless something is being keyed in."""
    receipt = _current.get()
    return receipt.moment(zone) if receipt else clock.now()


def way_of_receipt(user: Any) -> str:
    """How a customer's step came, if this user takes it. Empty for their own people."""
    return "" if user.customer_id else (_current.get() or Receipt()).by
