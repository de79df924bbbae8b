from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.orders.models import Service
from trunkline.orders.products.registry import Orderable, products_of


def services_for(user: User) -> QuerySet[Service]:
    return Service.visible_to(user).select_related("agreement__customer")


def orderable_for(service: Service) -> list[Orderable]:
    if service.status != Service.Status.ACTIVE or not service.agreement.is_in_force:
        return []
    offered = products_of(service.agreement.offer_key)
    return [product for product in offered if product.applies_to(service)]
