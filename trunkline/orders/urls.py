from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.orders.ordering import editor
from trunkline.orders.ordering.views import OrderPage, OrdersPage, QueuePage
from trunkline.orders.services.views import ServicePage, ServicesPage

urlpatterns = [
    path("queue/", QueuePage.as_view(), name="queue"),
    path("orders/", OrdersPage.as_view(), name="order-list"),
    path("orders/new/", editor.ChooseProductPage.as_view(), name="order-new"),
    path("orders/new/<int:agreement>/<product>/", editor.EditorPage.as_view(), name="order-add"),
    path("orders/<reference>/edit/", editor.EditorPage.as_view(), name="order-edit"),
    path("orders/<first>/order/<product>/", editor.EditorPage.as_view(), name="order-behind"),
    *subject_routes("orders", "order", OrderPage),
    path("services/", ServicesPage.as_view(), name="service-list"),
    path("services/<service>/order/<product>/", editor.EditorPage.as_view(), name="service-order"),
    *subject_routes("services", "service", ServicePage),
]
