from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.core import clock
from trunkline.orders.models import Service
from trunkline.sla.models import PlannedWorks
from trunkline.sla.tickets.queries import repairable_services
from trunkline.sla.tickets.terms import REPAIR_TERMS


def maintainable_services(user: User) -> QuerySet[Service]:
    keys = [key for key in REPAIR_TERMS.keys() if REPAIR_TERMS[key].works_notice]  # noqa: SIM118
    return repairable_services(user).filter(product_key__in=keys)


def works_for(user: User) -> QuerySet[PlannedWorks]:
    return PlannedWorks.visible_to(user).select_related("provider")


def works_ahead(user: User) -> QuerySet[PlannedWorks]:
    announced = works_for(user).filter(status=PlannedWorks.Status.ANNOUNCED)
    return announced.filter(ends_at__gt=clock.now()).order_by("starts_at")
