from datetime import date

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, Scoped
from trunkline.accounts.viewers import Viewer
from trunkline.core import clock
from trunkline.core.intervals import Interval
from trunkline.orders.models import Service


class PlannedWorks(Scoped):
    """Maintenance announced in good time. If it `interrupts`, its hours are on no repair clock."""

    class Status(models.TextChoices):
        ANNOUNCED = "announced", _("Announced")
        CALLED_OFF = "called_off", _("Called off")

    changes_with = ("services", "services__agreement")
    tones = {Status.ANNOUNCED: "blue"}

    reference = models.CharField(max_length=30, unique=True)
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    services = models.ManyToManyField(Service, related_name="planned_works")
    status = models.CharField(max_length=10, choices=Status, default=Status.ANNOUNCED)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    interrupts = models.BooleanField()
    reason = models.TextField()
    contact = models.CharField(max_length=200)
    announced_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["-starts_at", "-pk"]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("works", args=[self.reference])

    @property
    def first_day(self) -> date:
        return self.starts_at.astimezone(self.provider.zone).date()

    @property
    def interval(self) -> Interval:
        return Interval(self.starts_at, self.ends_at)

    @property
    def is_ahead(self) -> bool:
        return self.status == self.Status.ANNOUNCED and clock.now() < self.starts_at

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(pk__in=Service.visible_to(user).values("planned_works"))
