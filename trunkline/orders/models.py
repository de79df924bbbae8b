"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.orders.details.models import CircuitPattern
from trunkline.orders.ordering.models import Order, OrderItem, Proposal, Status
from trunkline.orders.prices.models import AgreedPrice
from trunkline.orders.projects.models import Project, ProjectRow
from trunkline.orders.purchasing.models import PurchasingRule
from trunkline.orders.repricing.models import IndexValue, RepricedService, Repricing
from trunkline.orders.sales.models import QuotedService, QuoteRevision, SalesQuote
from trunkline.orders.services.models import MovedIn, ReplacedVersion, Service, ServiceVersion
from trunkline.orders.upgrades.models import StoredVersion

__all__ = [
    "AgreedPrice",
    "CircuitPattern",
    "IndexValue",
    "MovedIn",
    "Order",
    "OrderItem",
    "Project",
    "ProjectRow",
    "Proposal",
    "PurchasingRule",
    "QuoteRevision",
    "QuotedService",
    "ReplacedVersion",
    "RepricedService",
    "Repricing",
    "SalesQuote",
    "Service",
    "ServiceVersion",
    "Status",
    "StoredVersion",
]
