"""The alarm that the first release set for a contract's end. `orders` now sets its own."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.activity.events import Event, subscribe
from trunkline.orders.services.agreement_end import watch_last_day


class ContractEndCame(Event, frozen=True):
    agreement_id: int


def watch_contract_end(agreement: Agreement) -> None:
    watch_last_day(agreement)


@subscribe(ContractEndCame, _("Check whether the agreement ends"), name="mobile.end_with_contract")
def end_with_contract(event: ContractEndCame) -> None:
    watch_contract_end(Agreement.objects.get(pk=event.agreement_id))
