from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.orders.views import browsing, editor

urlpatterns = [
    path("queue/", browsing.QueuePage.as_view(), name="queue"),
    path("orders/", browsing.OrdersPage.as_view(), name="order-list"),
    path("orders/new/", editor.ChooseProductPage.as_view(), name="order-new"),
    path("orders/new/<int:agreement>/<product>/", editor.EditorPage.as_view(), name="order-add"),
    path("orders/<reference>/edit/", editor.EditorPage.as_view(), name="order-edit"),
    path("orders/<first>/order/<product>/", editor.EditorPage.as_view(), name="order-behind"),
    *subject_routes("orders", "order", browsing.OrderPage),
    path("services/", browsing.ServicesPage.as_view(), name="service-list"),
    path("services/<service>/order/<product>/", editor.EditorPage.as_view(), name="service-order"),
    *subject_routes("services", "service", browsing.ServicePage),
]
