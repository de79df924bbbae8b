"""A technician who came to repair a line, and could not get in (article 10.7)."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.events import subscribe
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.billing.models import Charge
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.offers.fibre.product_keys import LINE
from trunkline.offers.fibre.products.base import table_price
from trunkline.offers.fibre.repairs.terms import WAITING
from trunkline.sla.models import ClockStop, Ticket
from trunkline.sla.tickets.clock_stops import add_stop
from trunkline.sla.tickets.events import TicketChanged
from trunkline.sla.tickets.repair_clock import checked_time, retime
from trunkline.web.forms import LocalDateTimeField, LongTextField

RECORD_WASTED_VISIT = Transition(
    Permission.REPAIR, [Ticket.Status.OPEN], when=lambda ticket: ticket.service.product_key == LINE
)


def _fee(ticket: Ticket) -> Figure:
    return table_price("operations", "wasted_visit", ticket.tariff)


@transaction.atomic
def record_wasted_visit(*, actor: User, ticket: Ticket, came_at: datetime, note: str) -> None:
    RECORD_WASTED_VISIT.begin(actor, ticket)
    came_at = ticket.local(checked_time(ticket, came_at, ticket.reported_at, "came_at"))
    fee = _fee(ticket)
    if Charge.objects.filter(source=_source(ticket, came_at)).exists():
        raise InvalidInput(_("This visit is recorded already."), field="came_at")
    _charge(ticket, came_at, fee)
    sentence = Phrase(
        "The visit of {day} was wasted. It costs {fee}.",
        day=came_at.date(),
        fee=Money(fee.amount, ticket.agreement.offer.currency),
    )
    timeline.record(ticket, actor, sentence, remark=note, tell=ticket.customer_addresses())
    if not ticket.is_clock_stopped:
        add_stop(actor, ticket, WAITING, note, came_at)
        retime(ticket)


@subscribe(TicketChanged, _("Watch the service levels"), name="fibre.take_back_wasted_visits")
def take_back_wasted_visits(event: TicketChanged) -> None:
    """A stop that is withdrawn never was, and neither was the wasted visit that began it."""
    stops = ClockStop.objects.filter(ticket=event.ticket_id, reason_key=WAITING)
    in_force = stops.filter(status__in=ClockStop.IN_FORCE).values("started_at")
    for stop in stops.exclude(started_at__in=in_force):
        nothing = Figure(amount=ZERO, steps=[Phrase("The visit was not wasted after all.")])
        lock(stop.ticket)
        _charge(stop.ticket, stop.ticket.local(stop.started_at), nothing)


def _source(ticket: Ticket, came_at: datetime) -> str:
    return f"{ticket.reference}:visit:{came_at:%Y-%m-%dT%H:%M}"


def _charge(ticket: Ticket, came_at: datetime, fee: Figure) -> None:
    service = ticket.service
    post_charge(
        item=BilledItem(
            ticket.agreement, service.reference, service.heading, ticket.version.price_list
        ),
        source=_source(ticket, came_at),
        description=Phrase("Wasted visit, ticket {ticket}", ticket=ticket.reference),
        figure=fee,
        occurred_on=came_at.date(),
    )


class WastedVisitForm(ActionForm):
    came_at = LocalDateTimeField(label=_("Time of the appointment"))
    note = LongTextField(label=_("What happened"), help_text=_("The customer can read this."))


TICKET_STEPS = [
    Action(
        "wasted-visit",
        _("Record a wasted visit"),
        RECORD_WASTED_VISIT,
        record_wasted_visit,
        _("The customer has been told."),
        WastedVisitForm,
        intro=_("The technician could not get in. The clock stops until you restart it."),
        place="menu",
        fee=_fee,
    )
]
