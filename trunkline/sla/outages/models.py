from django.db import models
from django.db.models import Q
from django.urls import reverse

from trunkline.accounts.models import Provider, Scoped, User
from trunkline.accounts.viewers import Viewer


class Outage(Scoped):
    """One failure behind many tickets. Only staff see it: it spans customers."""

    changes_with = ("tickets",)

    reference = models.CharField(max_length=30, unique=True)
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    description = models.TextField()
    started_at = models.DateTimeField()
    opened_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("outage", args=[self.reference])

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)
