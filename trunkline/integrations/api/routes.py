from django.urls import path

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.integrations.calendar.api import CalendarEndpoint, FeedEndpoint
from trunkline.integrations.webhooks.api import DeliveryViewSet, WebhookViewSet
from trunkline.integrations.webhooks.record_kinds import ALLOWED_NETWORKS

viewsets = [
    ("webhooks", WebhookViewSet, "webhook"),
    ("webhook-deliveries", DeliveryViewSet, "webhook-delivery"),
    ("allowed-networks", record_viewset(ALLOWED_NETWORKS), "allowed-network"),
]
urlpatterns = [
    path("calendar/", CalendarEndpoint.as_view(), name="calendar"),
    path("calendar/feed/", FeedEndpoint.as_view(), name="calendar-feed"),
]
