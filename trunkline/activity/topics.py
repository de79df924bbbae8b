from django.db import models
from django.utils.translation import gettext_lazy as _


class Topic(models.TextChoices):
    """The kinds of news among which users and webhooks choose."""

    ORDER = "order", _("Orders and quotes")
    SERVICE = "service", _("Services and planned works")
    TICKET = "ticket", _("Faults")
    PENALTY = "penalty", _("Penalties")
    BILLING = "billing", _("Invoices, payments and deposits")
    USAGE = "usage", _("Usage files")
    OTHER = "other", _("Plans, studies, traffic and other matters of an offer")
