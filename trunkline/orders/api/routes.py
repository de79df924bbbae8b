from django.urls import path

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.custom_fields.record_kinds import CUSTOM_FIELDS
from trunkline.orders.details.record_kinds import CIRCUIT_PATTERNS
from trunkline.orders.ordering.api import products
from trunkline.orders.ordering.api.viewsets import OrderViewSet
from trunkline.orders.prices.api import AgreedPriceViewSet, AgreementPriceTargets
from trunkline.orders.projects import api as projects
from trunkline.orders.purchasing.record_kinds import PURCHASING_RULES
from trunkline.orders.renewals.api import RenewalViewSet
from trunkline.orders.repricing.api import RepricingViewSet
from trunkline.orders.repricing.views import INDEX_VALUES
from trunkline.orders.sales.api import SalesQuoteViewSet
from trunkline.orders.services.api import ServiceViewSet

viewsets = [
    ("orders", OrderViewSet, "order"),
    ("projects", projects.ProjectViewSet, "project"),
    ("purchasing-rules", record_viewset(PURCHASING_RULES), "purchasing-rule"),
    ("services", ServiceViewSet, "service"),
    ("sales-quotes", SalesQuoteViewSet, "sales-quote"),
    ("renewals", RenewalViewSet, "renewal"),
    ("agreed-prices", AgreedPriceViewSet, "agreed-price"),
    ("repricings", RepricingViewSet, "repricing"),
    ("circuit-patterns", record_viewset(CIRCUIT_PATTERNS), "circuit-pattern"),
    ("custom-fields", record_viewset(CUSTOM_FIELDS), "custom-field"),
    ("index-values", record_viewset(INDEX_VALUES), "index-value"),
]
urlpatterns = [
    path(
        "agreements/<int:pk>/price-targets/",
        AgreementPriceTargets.as_view(),
        name="agreement-price-targets",
    ),
    path(
        "projects/<str:reference>/rows/<int:number>/",
        projects.ProjectRowEndpoint.as_view(),
        name="project-row",
    ),
    path(
        "projects/<str:reference>/export/",
        projects.ProjectDownload.as_view(),
        name="project-export",
    ),
    path("products/", products.Products.as_view(), name="product-list"),
    path(
        "services/<str:reference>/products/",
        products.ProductsForService.as_view(),
        name="service-products",
    ),
    path(
        "orders/<str:reference>/products/",
        products.ProductsBehindOrder.as_view(),
        name="order-products",
    ),
]
