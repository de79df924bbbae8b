from typing import Any

from django.db.models import QuerySet

from trunkline.accounts.roles import Permission
from trunkline.orders.models import Service
from trunkline.orders.services.tables import ServiceFilters
from trunkline.sla.tickets.forms import ServicesForm
from trunkline.sla.tickets.service_field import MOST_SERVICES_LISTED
from trunkline.web.pages import FormPage


class ServicePickerPage(FormPage):
    """A form about many services, with a search that ticks those that it finds."""

    permission = Permission.REPAIR
    template_name = "sla/pick_services.html"
    form_class: type[ServicesForm]

    def services(self) -> QuerySet[Service]:
        raise NotImplementedError

    def get_form(self, **submitted: Any) -> ServicesForm:
        found = ServiceFilters(self.request.GET, self.services()).qs
        listed = found.filter(
            pk__in=list(found.values_list("pk", flat=True)[:MOST_SERVICES_LISTED])
        )
        # Whoever has searched means the services that were found.
        initial = {"services": listed} if self.request.GET.get("q") else {}
        return self.form_class(services=listed, initial=initial, **submitted)

    def get_context(self) -> dict[str, Any]:
        return {"most": MOST_SERVICES_LISTED}
