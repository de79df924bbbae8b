"""All services end with their contract."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.services.operations import end_service


class ContractEndCame(Event, frozen=True):
    agreement_id: int


def watch_contract_end(agreement: Agreement) -> None:
    if agreement.ends_on:
        at = start_of(agreement.ends_on + DAY, agreement.zone)
        schedule(
            ContractEndCame(agreement_id=agreement.pk), at=at, key=f"contract-end:{agreement.pk}"
        )


@subscribe(ContractEndCame, _("Check whether the agreement ends"), name="mobile.end_with_contract")
def end_with_contract(event: ContractEndCame) -> None:
    agreement = Agreement.objects.select_for_update(no_key=True).get(pk=event.agreement_id)
    if agreement.ends_on is None or agreement.today <= agreement.ends_on:
        watch_contract_end(agreement)
        return
    for order in Order.objects.filter(agreement=agreement, status__in=UNDER_WAY):
        reject(actor=SYSTEM, order=order, reason=str(_("The contract has ended.")))
    running = Service.objects.filter(agreement=agreement, ended_on=None)
    for service in running.select_for_update(no_key=True).order_by("pk"):
        end_service(
            actor=SYSTEM,
            service=service,
            last_day=max(agreement.ends_on, service.started_on),
            order_reference="",
        )
