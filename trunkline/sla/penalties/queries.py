from decimal import Decimal

from django.db.models import QuerySet, Sum

from trunkline.accounts.models import User
from trunkline.accounts.offers import OFFERS
from trunkline.core.money import ZERO
from trunkline.sla.models import Penalty


def penalties_for(user: User) -> QuerySet[Penalty]:
    return Penalty.visible_to(user).select_related("agreement__customer")


def cost_of_open_breaches(user: User) -> dict[str, Decimal]:
    """What late deliveries and repairs have cost so far, by currency."""
    accruing = Penalty.visible_to(user).filter(status=Penalty.Status.ACCRUING).order_by()
    costs: dict[str, Decimal] = {}
    for offer_key, amount in accruing.values_list("agreement__offer_key").annotate(Sum("amount")):
        currency = OFFERS[offer_key].currency
        costs[currency] = costs.get(currency, ZERO) + amount
    return costs
