from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.orders.models import Order, Service


class Booking(models.Model):
    """An S-VLAN and some speed on a Tronc, held by an open order and then by its line."""

    class Use(models.TextChoices):
        LINE = "line", _("Line")
        BACKUP = "backup", _("Bronze backup")
        OPTION_PLUS = "option_plus", _("Option Plus")

    trunk = models.ForeignKey(Service, models.PROTECT, related_name="bookings")
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="+")
    line = models.ForeignKey(Service, models.PROTECT, null=True, related_name="+")
    use = models.CharField(max_length=12, choices=Use)
    svlan = models.PositiveSmallIntegerField()
    mbps = models.PositiveIntegerField()

    class Meta:
        ordering = ["svlan"]
        constraints = [models.UniqueConstraint(fields=["trunk", "svlan"], name="one_use_per_svlan")]

    def __str__(self) -> str:
        return f"{self.trunk} {self.svlan}"

    @property
    def holder(self) -> Order | Service | None:
        return self.line or self.order
