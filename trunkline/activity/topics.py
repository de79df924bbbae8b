from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.contacts.models import Purpose


class Topic(models.TextChoices):
    """The kinds of news among which users and webhooks choose."""

    ORDER = "order", _("Orders and quotes")
    SERVICE = "service", _("Services and planned works")
    TICKET = "ticket", _("Faults")
    PENALTY = "penalty", _("Penalties")
    BILLING = "billing", _("Invoices, payments and deposits")
    USAGE = "usage", _("Usage files")
    OTHER = "other", _("Plans, studies, traffic and other matters of an offer")


# Which of a customer's contacts get a topic's mail, unless its sender says otherwise.
PURPOSES = {
    Topic.ORDER: Purpose.DELIVERIES,
    Topic.SERVICE: Purpose.LEGAL,
    Topic.TICKET: Purpose.FAULTS,
    Topic.PENALTY: Purpose.BILLING,
    Topic.BILLING: Purpose.BILLING,
    Topic.USAGE: Purpose.BILLING,
    Topic.OTHER: Purpose.LEGAL,
}
