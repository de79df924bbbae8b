from django.urls import path

from trunkline.orders.ordering.api import products
from trunkline.orders.ordering.api.viewsets import OrderViewSet
from trunkline.orders.services.api import ServiceViewSet

viewsets = [("orders", OrderViewSet, "order"), ("services", ServiceViewSet, "service")]
urlpatterns = [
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
