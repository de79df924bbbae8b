from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import publish, subscribe
from trunkline.billing.differences.derivations import DERIVATIONS
from trunkline.core.calendars import start_of
from trunkline.orders.models import Service
from trunkline.orders.services.events import ServiceChanged, ServicesMovedIn
from trunkline.sla.availability import operations
from trunkline.sla.availability.events import PartChanged, YearEnded
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties.events import ClaimDecided
from trunkline.sla.reconciling import (
    SERVICE_LEVELS,
    reconcile,
    reconcile_by_id,
    reconcile_with_carried,
)
from trunkline.sla.tickets.terms import REPAIR_TERMS


@subscribe(ServiceChanged, _("Watch the service levels"), name="sla.follow_service")
def follow_service(event: ServiceChanged) -> None:
    """The fee that a part's penalty rests on may be that of other parts, so theirs follow too."""
    service = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    reconcile(service, event.since)
    if event.since is None:
        return
    whole = service.parent_id or service.pk
    begins = start_of(event.since, service.agreement.zone)
    faults = Ticket.objects.filter(Q(service=whole) | Q(service__parent=whole))
    others = faults.exclude(service=service).exclude(restored_at__lt=begins)
    for service_id in others.order_by("service").values_list("service", flat=True).distinct():
        publish(PartChanged(service_id=service_id, since=event.since))


@subscribe(PartChanged, _("Watch the service levels"), name="sla.follow_other_part")
def follow_other_part(event: PartChanged) -> None:
    service = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    reconcile_with_carried(service, event.since)


@subscribe(ClaimDecided, _("Watch the service levels"), name="sla.share_out_cap")
def share_out_cap(event: ClaimDecided) -> None:
    """A rejected claim leaves its part of a yearly cap to later penalties."""
    penalty = Penalty.objects.get(pk=event.penalty_id)
    if penalty.service_id and penalty.kind != Penalty.Kind.DELIVERY:
        reconcile_by_id(penalty.service_id, penalty.arose_on)


@subscribe(
    ServicesMovedIn, _("Watch the service levels"), name="sla.follow_moved_in_services", slow=True
)
def follow_moved_in_services(event: ServicesMovedIn) -> None:
    moved = Service.objects.filter(pk__in=event.service_ids, product_key__in=REPAIR_TERMS.keys())
    services = moved.select_for_update(no_key=True).order_by("pk")
    operations.watch_first_years(services.prefetch_related("agreement", "versions__price_list"))


@subscribe(YearEnded, _("Assess the year's availability"), name="sla.close_year")
def close_year(event: YearEnded) -> None:
    reconcile_by_id(event.service_id)


DERIVATIONS.register("sla.service_levels", SERVICE_LEVELS)
