"""Charging a month's STT (article 10.6)."""

from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.billing.differences.derivations import Derivation
from trunkline.billing.models import Charge
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.core.figures import Figure
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.product_keys import LINE
from trunkline.offers.fibre.repairs.terms import STT_ON_SITE, STT_REMOTE
from trunkline.offers.fibre.rules.wrong_tickets import WrongTicketsInput, wrong_tickets
from trunkline.sla.models import Ticket
from trunkline.sla.tickets.events import TicketChanged


class MonthOfTicketsEnded(Event, frozen=True):
    agreement_id: int
    first_day: date


@subscribe(
    TicketChanged, _("Count the month's wrong fault reports"), name="fibre.watch_month_of_ticket"
)
def watch_month_of_ticket(event: TicketChanged) -> None:
    """For a month that is over this rings at once, and a correction posts its difference."""
    lines = Ticket.objects.filter(service__product_key=LINE)
    if ticket := lines.filter(pk=event.ticket_id).first():
        agreement, days = ticket.agreement, {ticket.reported_on, event.was_reported_on}
        for month in {Span.period_of(day) for day in days if day}:
            schedule(
                MonthOfTicketsEnded(agreement_id=agreement.pk, first_day=month.first),
                at=agreement.offer.region.whole_days(month).end,
                key=f"fibre:{agreement.pk}:stt:{month.first}",
            )


@subscribe(
    MonthOfTicketsEnded,
    _("Count the month's wrong fault reports"),
    name="fibre.charge_wrong_tickets",
)
def charge_wrong_tickets(event: MonthOfTicketsEnded) -> None:
    _charge_month(Agreement.objects.get(pk=event.agreement_id), Span.period_of(event.first_day))


def _agreements_with_tickets() -> Iterable[int]:
    tickets = Ticket.objects.filter(service__product_key=LINE).order_by()
    return tickets.values_list("agreement", flat=True).distinct()


def _charge_past_months(agreement_id: int) -> None:
    agreement = Agreement.objects.get(pk=agreement_id)
    tickets = Ticket.objects.filter(agreement=agreement).order_by("reported_at")
    charges = Charge.objects.filter(source__startswith=f"fibre:{agreement_id}:stt:")
    days = [
        *(ticket.reported_on for ticket in tickets[:1]),
        *charges.values_list("occurred_on", flat=True),
    ]
    for month in Span(min(days), agreement.today.replace(day=1) - DAY).months():
        _charge_month(agreement, month)


WRONG_TICKETS = Derivation(_agreements_with_tickets, _charge_past_months)


def _charge_month(agreement: Agreement, month: Span) -> None:
    hours = agreement.offer.region.whole_days(month)
    tickets = Ticket.objects.filter(
        agreement=agreement, reported_at__gte=hours.start, reported_at__lt=hours.end
    )
    theirs = tickets.exclude(channel=Ticket.Channel.PROVIDER).values_list(
        "cause_key", "restored_at"
    )
    found = [cause for cause, restored_at in theirs if restored_at]
    counts = WrongTicketsInput(
        tickets=len(theirs), remote=found.count(STT_REMOTE), on_site=found.count(STT_ON_SITE)
    )
    price_list = price_list_for(agreement, month.last)
    result = wrong_tickets(counts, tariff_of(price_list))
    post_charge(
        item=BilledItem(agreement, f"STT-{month.first:%Y-%m}", Phrase("After-sales"), price_list),
        source=f"fibre:{agreement.pk}:stt:{month.first}",
        description=Phrase("Wrongly reported faults (STT)"),
        figure=Figure(amount=result.fee, steps=result.steps),
        occurred_on=month.last,
    )
