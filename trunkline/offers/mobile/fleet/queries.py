from typing import Any

from django.db.models import Count, QuerySet, Sum
from django.shortcuts import get_object_or_404

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import ActionSet
from trunkline.offers.mobile.choices import Unplaced
from trunkline.offers.mobile.models import FleetPeriod, SimBill
from trunkline.orders.plans import Json

FLEET_ACTIONS = ActionSet("period")


def periods_for(user: User) -> QuerySet[FleetPeriod]:
    return (
        FleetPeriod.visible_to(user)
        .select_related("agreement__customer")
        .defer("lines", "batches", "waiting")
    )


def bills_of(period: FleetPeriod) -> QuerySet[SimBill]:
    return period.bills.select_related("service").defer("working")


def bill_for(user: User, period: str, service: str) -> SimBill:
    bills = SimBill.objects.filter(period__in=FleetPeriod.visible_to(user))
    return get_object_or_404(bills, period__reference=period, service__reference=service)


def cost_centres(period: FleetPeriod) -> list[Any]:
    """Dearest first."""
    return list(
        period.bills.values("cost_centre")
        .annotate(sims=Count("pk"), amount=Sum("total"))
        .order_by("-amount", "cost_centre")
    )


def waiting_of(period: FleetPeriod, user: User) -> list[Json]:
    """Nothing for the administration, which must learn nothing of personal use."""
    if not user.has_perm(Permission.OVERSEE):
        return []
    return [row | {"reason": str(Unplaced(row["why"]).label)} for row in period.waiting]
