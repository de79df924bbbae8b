"""All cards' rows as one list, in order of urgency."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from enum import IntEnum
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.billing.documents.models import Document
from trunkline.core import clock, formatting
from trunkline.web.addresses import address
from trunkline.web.cards import Card

DAYS_OF_SOON = 7


class Urgency(IntEnum):
    """A deadline to the minute comes before any to the day, since each minute counts."""

    CLOCK_RUNS = 0
    NOW = 1
    SOON = 2
    UNDATED = 3
    LATER = 4


HEADINGS = {
    Urgency.CLOCK_RUNS: _("Now"),
    Urgency.NOW: _("Now"),
    Urgency.SOON: _("Within a week"),
    Urgency.UNDATED: _("When you can"),
    Urgency.LATER: _("Later"),
}


class InboxRow(NamedTuple):
    """One thing to do. `action_url` is empty where the record's own page is the place for it."""

    record: Any
    text: StrOrPromise
    about: str
    action_url: str
    due: date | datetime | None
    today: date
    urgency: Urgency

    @property
    def heading(self) -> StrOrPromise:
        return HEADINGS[self.urgency]

    @property
    def due_at(self) -> datetime | None:
        due = self.due
        return due.astimezone(self.record.agreement.zone) if isinstance(due, datetime) else None

    @property
    def due_on(self) -> date | None:
        return self.due_at.date() if self.due_at else self.due

    @property
    def url(self) -> str:
        return self.action_url or self.record.get_absolute_url()


def inbox_of(user: User, cards: Iterable[Card]) -> list[InboxRow]:
    """A record that is on two cards stands once, as the first of them has it."""
    rows: dict[str, tuple[Any, InboxRow]] = {}
    for place, card in enumerate(cards):
        for row in _rows_of(card, user):
            is_late = row.due_on is not None and row.due_on < row.today
            # The kind comes before the day: a late order costs by the day, and an invoice not.
            first = (not is_late, place) if row.urgency is Urgency.NOW else ()
            rank = row.urgency, first, _in_order(row.due)
            rows.setdefault(row.record.get_absolute_url(), (rank, row))
    return [row for _rank, row in sorted(rows.values(), key=lambda ranked: ranked[0])]


def _in_order(due: date | datetime | None) -> float:
    return due.timestamp() if isinstance(due, datetime) else due.toordinal() if due else 0


def _rows_of(card: Card, user: User) -> Iterator[InboxRow]:
    may_act = user.has_perm(card.duty or Permission.ORDER)
    for record in () if card.todo == {} else card.first:
        text, action, due_name, on, is_awaited = card.todo_for(record)
        due = getattr(record, due_name) if due_name else None
        if getattr(record, "is_clock_stopped", False):
            due = None
        today = record.agreement.today if due and hasattr(record, "agreement") else None
        today = today or clock.now().date()
        url = ""
        if action and may_act:
            subject = getattr(record, on) if on else record
            url = address(f"{subject.url_name}-{action}", subject.reference)
            url += f"?or_next=1&back={address('home')}"
        urgency = Urgency.NOW if is_awaited else _urgency(due, today)
        yield InboxRow(record, text, _about(record, user), url, due, today, urgency)


def _about(record: Any, user: User) -> str:
    parts = [None if user.customer_id else getattr(record, "customer", None)]
    parts.append(getattr(record, "label", None))
    parts.append(record.get_status_display() if hasattr(record, "status") else None)
    amount = (
        record.item.balance if isinstance(record, Document) else getattr(record, "amount", None)
    )
    if amount and hasattr(record, "currency"):
        parts.append(formatting.money(amount, record.currency))
    return " · ".join(str(part) for part in parts if part and str(part) != str(record))


def _urgency(due: date | datetime | None, today: date) -> Urgency:
    if due is None:
        return Urgency.UNDATED
    if isinstance(due, datetime):
        return Urgency.CLOCK_RUNS
    left = (due - today).days
    return Urgency.NOW if left <= 0 else Urgency.SOON if left <= DAYS_OF_SOON else Urgency.LATER
