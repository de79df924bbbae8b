"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.orders.ordering.models import Order, OrderItem, Proposal, Status
from trunkline.orders.services.models import MovedIn, ReplacedVersion, Service, ServiceVersion
from trunkline.orders.upgrades.models import StoredVersion

__all__ = [
    "MovedIn",
    "Order",
    "OrderItem",
    "Proposal",
    "ReplacedVersion",
    "Service",
    "ServiceVersion",
    "Status",
    "StoredVersion",
]
