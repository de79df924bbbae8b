from trunkline.orders.models.orders import Order, OrderItem, Proposal, Status
from trunkline.orders.models.services import Service, ServiceVersion

__all__ = ["Order", "OrderItem", "Proposal", "Service", "ServiceVersion", "Status"]
