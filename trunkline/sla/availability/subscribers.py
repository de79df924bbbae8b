from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import subscribe
from trunkline.orders.models import Service
from trunkline.orders.services.events import ServiceChanged, ServicesMovedIn
from trunkline.sla.availability import operations
from trunkline.sla.availability.events import YearEnded
from trunkline.sla.models import Ticket
from trunkline.sla.tickets.terms import REPAIR_TERMS


@subscribe(ServiceChanged, _("Watch the service levels"), name="sla.follow_service")
def follow_service(event: ServiceChanged) -> None:
    service = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    # A fault that outlasts a takeover is the new owner's to follow and to claim for.
    service.tickets.filter(status=Ticket.Status.OPEN).update(agreement=service.agreement)
    operations.close_years(service)


@subscribe(
    ServicesMovedIn, _("Watch the service levels"), name="sla.follow_moved_in_services", slow=True
)
def follow_moved_in_services(event: ServicesMovedIn) -> None:
    moved = Service.objects.filter(pk__in=event.service_ids, product_key__in=REPAIR_TERMS.keys())
    services = moved.select_for_update(no_key=True).order_by("pk")
    operations.watch_first_years(services.prefetch_related("agreement", "versions__price_list"))


@subscribe(YearEnded, _("Assess the year's availability"), name="sla.close_year")
def close_year(event: YearEnded) -> None:
    operations.close_years(Service.objects.select_for_update(no_key=True).get(pk=event.service_id))
