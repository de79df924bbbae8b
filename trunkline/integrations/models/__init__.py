from trunkline.integrations.models.calendar import CalendarLink
from trunkline.integrations.models.deliveries import Attempt, Delivery
from trunkline.integrations.models.webhooks import AllowedNetwork, SigningSecret, Webhook

__all__ = ["AllowedNetwork", "Attempt", "CalendarLink", "Delivery", "SigningSecret", "Webhook"]
