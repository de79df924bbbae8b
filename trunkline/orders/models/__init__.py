from trunkline.orders.models.orders import Order, OrderItem, Proposal, Status
from trunkline.orders.models.services import MovedIn, Service, ServiceVersion

__all__ = ["MovedIn", "Order", "OrderItem", "Proposal", "Service", "ServiceVersion", "Status"]
