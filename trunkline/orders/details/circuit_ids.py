"""The provider's own names for its services. No two services share one."""

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.orders.details.models import CIRCUIT_ID, CircuitPattern
from trunkline.orders.services.models import Service


def give_circuit_id(service: Service) -> None:
    """From its product's pattern, if there is one. The caller saves the service."""
    patterns = CircuitPattern.objects.filter(product_key=service.product_key, is_active=True)
    if (pattern := patterns.select_for_update(no_key=True).first()) is None:
        return
    number = pattern.next_number
    while _holder(pattern.filled(number, service.started_on)):
        number += 1
    service.circuit_id = pattern.filled(number, service.started_on)
    # Counting on is no edit, and would bury those in the pattern's history.
    patterns.update(next_number=number + 1)


def checked_circuit_id(text: str, service: Service | None = None) -> str:
    """In capitals. Empty stands for none."""
    circuit_id = " ".join(text.upper().split())
    if circuit_id and not (len(circuit_id) <= 60 and CIRCUIT_ID.fullmatch(circuit_id)):
        message = _("Use letters, digits, spaces and . / _ : - and begin with no mark.")
        raise InvalidInput(message, field="circuit_id")
    if circuit_id and _holder(circuit_id) not in (None, service and service.pk):
        raise InvalidInput(_("Another service has this circuit id."), field="circuit_id")
    return circuit_id


def _holder(circuit_id: str) -> int | None:
    named = Service.objects.filter(circuit_id=circuit_id).exclude(circuit_id="")
    return named.values_list("pk", flat=True).first()
