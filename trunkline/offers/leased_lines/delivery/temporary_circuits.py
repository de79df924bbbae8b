"""A temporary circuit runs on after the days wanted, so its customer is told (Allegato A §1.7)."""

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.billing.events import RulesChanged
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.leased_lines.plants.holdings import last_day_wanted
from trunkline.offers.leased_lines.product_keys import TEMPORARY
from trunkline.orders.models import Service
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect

_LABEL = _("Remind to end a temporary circuit")


class DaysWantedPassed(Event, frozen=True):
    service_id: int


@subscribe(OrderClosed, _LABEL, name="leased_lines.watch_days_wanted")
def watch_days_wanted(event: OrderClosed) -> None:
    """From its delivery, and anew when a notice is withdrawn."""
    _watch(Service.objects.filter(order_items__order=event.order_id))


@subscribe(RulesChanged, _LABEL, name="leased_lines.watch_running_temporary_circuits")
def watch_running_temporary_circuits(_event: RulesChanged) -> None:
    _watch(Service.objects.all())


def _watch(services: QuerySet[Service]) -> None:
    for service in services.filter(product_key=TEMPORARY, ended_on=None):
        if last_day := last_day_wanted(service):
            at = start_of(last_day + DAY, service.agreement.zone)
            schedule(DaysWantedPassed(service_id=service.pk), at=at, key=f"{service}:days-wanted")


@subscribe(DaysWantedPassed, _LABEL, name="leased_lines.remind_of_temporary_circuit")
def remind_of_temporary_circuit(event: DaysWantedPassed) -> None:
    service = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    notices = service.order_items.filter(effect=Effect.END, order__status__in=OPEN)
    if service.ended_on or notices.exists():
        return
    sentence = Phrase(
        "The days wanted ended on {day}. The circuit runs on at {fee} a month until you end it.",
        day=last_day_wanted(service),
        fee=Money(service.monthly, service.currency),
        clause="Allegato A §1.7",
    )
    if not timeline.has_recorded(service, sentence):
        timeline.record(service, SYSTEM, sentence, tell=service.customer_addresses())
