from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.orders.models import Service
from trunkline.orders.services.tables import ServiceFilters

MOST_SERVICES_LISTED = 1000
MATCHES_NAMED = 5


def service_label(service: Service) -> str:
    return " · ".join(
        filter(
            None,
            [service.reference, service.circuit_id, str(service.label), service.customer_reference],
        )
    )


class ServiceField(forms.ModelChoiceField):
    """A menu or, where that would be too long, a box for the reference."""

    def __init__(self) -> None:
        options: Any = {"label": _("Service"), "empty_label": _("Choose…")}
        super().__init__(Service.objects.none(), to_field_name="reference", **options)

    def offer(self, services: QuerySet[Service]) -> None:
        self.queryset = self._services = services
        if services.order_by()[MOST_SERVICES_LISTED:].exists():
            self.widget = forms.TextInput()
            self.help_text = _("Type its reference, or a town or name to look the reference up.")
        else:
            self.help_text = _("Only services that have been delivered are listed.")

    def label_from_instance(self, service: Any) -> str:
        return service_label(service)

    def to_python(self, value: Any) -> object:
        try:
            return super().to_python(value.strip().upper() if isinstance(value, str) else value)
        except forms.ValidationError:
            named = self._services.filter(circuit_id=" ".join(str(value).upper().split()))
            if "\0" not in str(value) and (service := named.exclude(circuit_id="").first()):
                return service
            search = ServiceFilters({"q": value}, self._services)
            if not (search.is_valid() and (matches := search.qs[:MATCHES_NAMED])):
                raise
        message = _("Give the service's reference. These match: %(services)s")
        raise forms.ValidationError(message % {"services": "; ".join(map(service_label, matches))})
