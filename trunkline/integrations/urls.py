from django.urls import path
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.views.records import record_routes
from trunkline.integrations.calendar.views import CalendarPage, Feed
from trunkline.integrations.models import Delivery, Webhook
from trunkline.integrations.webhooks import operations, record_kinds, views

_ON_ITS_WAY = _("It is on its way.")
_WEBHOOK_BUTTONS = {
    "test": (operations.send_test, _ON_ITS_WAY),
    "resend": (operations.resend_undelivered, _("They are on their way.")),
    "rotate-secret": (operations.rotate_secret, _("The old secret signs beside it for a day.")),
}

urlpatterns = [
    *record_routes("webhooks", record_kinds.WEBHOOKS, template_name="integrations/webhooks.html"),
    *(
        path(
            f"webhooks/<int:pk>/{name}/",
            views.Button.as_view(model=Webhook, operation=operation, done_message=message),
            name=f"webhook-{name}",
        )
        for name, (operation, message) in _WEBHOOK_BUTTONS.items()
    ),
    path("webhooks/log/", views.DeliveriesPage.as_view(), name="webhook-delivery-list"),
    path("webhooks/log/<int:pk>/", views.DeliveryPage.as_view(), name="webhook-delivery"),
    path(
        "webhooks/log/<int:pk>/resend/",
        views.Button.as_view(model=Delivery, operation=operations.resend, done_message=_ON_ITS_WAY),
        name="webhook-delivery-resend",
    ),
    *record_routes("webhooks/networks", record_kinds.ALLOWED_NETWORKS),
    path("calendar/", CalendarPage.as_view(), name="calendar"),
    path("calendar/<secret>.ics", Feed.as_view(), name="calendar-feed"),
]
