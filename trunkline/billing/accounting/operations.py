from datetime import date
from itertools import islice

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.accounting.entries import OpenBooks
from trunkline.billing.models import ClosedMonth, JournalRow
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.plausible_days import days_past
from trunkline.infrastructure.locking import lock

ROWS_PER_INSERT = 1000


@transaction.atomic
def close_month(*, actor: Actor, provider: Provider, month: date) -> ClosedMonth:
    """Fix the journal of the month that has this day, and of all before it."""
    authorize(actor, Permission.BILL, provider)
    lock(provider)
    books, last_day = OpenBooks(provider), Span.period_of(month).last
    today = clock.today(provider.zone)
    if not days_past(today).first <= last_day < today:
        raise InvalidInput(_("Choose a month that is over."), field="month")
    if last_day < books.first_open_day:
        raise WrongState(_("That month is closed already."), field="month")
    rows = (
        row for entry in books.entries(Span(date.min, last_day)) for row in entry.rows(provider)
    )
    while batch := list(islice(rows, ROWS_PER_INSERT)):
        JournalRow.objects.bulk_create(batch)
    closed = ClosedMonth.objects.create(
        provider=provider, last_day=last_day, closed_by=author(actor)
    )
    audit(actor, Kind.WORK, Phrase("Closed the journal up to {day}.", day=last_day), provider)
    return closed
