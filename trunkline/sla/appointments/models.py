from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.orders.models import Order


class Appointment(models.Model):
    """A technician's visit for an order. An order has at most one that is booked."""

    class Status(models.TextChoices):
        BOOKED = "booked", _("Booked")
        KEPT = "kept", _("Kept")
        WASTED = "wasted", _("Wasted visit")
        REPLACED = "replaced", _("Moved")
        CALLED_OFF = "called_off", pgettext_lazy("appointment", "Called off")

    tones = {Status.BOOKED: "blue", Status.KEPT: "green", Status.WASTED: "red"}

    order = models.ForeignKey(Order, models.PROTECT, related_name="appointments")
    starts_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.BOOKED)
    # When the customer confirmed this time, or chose it.
    confirmed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.order} {self.starts_at}"
