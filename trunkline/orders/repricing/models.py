from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Tracked
from trunkline.accounts.models.base import EVERYTHING
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.activity.topics import Topic
from trunkline.catalog.models import PriceList
from trunkline.core.fields import AnyMoneyField, ExactField
from trunkline.core.phrases import Phrase
from trunkline.orders.services.models import Service, ServiceVersion


class IndexValue(Tracked):
    """One month's value of a price index, such as consumer prices, as an admin entered it."""

    name = models.CharField(_("index"), max_length=60)
    month = models.DateField(_("month"), help_text=_("Any day of it."))
    value = ExactField(_("value"))

    class Meta:
        ordering = ["name", "-month"]
        verbose_name = _("index value")
        constraints = [models.UniqueConstraint(fields=["name", "month"], name="one_value_a_month")]

    def __str__(self) -> str:
        return f"{self.name} {self.month:%Y-%m}"

    def get_absolute_url(self) -> str:
        return reverse("index-value", args=[self.pk])

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return EVERYTHING


class Repricing(Subject):
    """The provider's letter that some of one agreement's services cost more or less from a day.

    It keeps the index values that it rests on, so a later correction of those does not reach it.
    """

    class Method(models.TextChoices):
        PERCENT = "percent", _("By a percentage")
        INDEX = "index", _("By an index")
        PRICE_LIST = "price_list", _("To the current price list")

    class Status(models.TextChoices):
        ANNOUNCED = "announced", pgettext_lazy("repricing", "Announced")
        IN_EFFECT = "in_effect", _("In effect")
        WITHDRAWN = "withdrawn", pgettext_lazy("repricing", "Withdrawn")

    url_name = "repricing"
    changes_with = (*Subject.changes_with, "rows")
    tones = {Status.ANNOUNCED: "blue", Status.IN_EFFECT: "green"}

    status = models.CharField(max_length=10, choices=Status, default=Status.ANNOUNCED)
    method = models.CharField(max_length=10, choices=Method)
    # A cut is negative.
    percent = ExactField(null=True)
    index = models.CharField(max_length=60, blank=True)
    from_month = models.DateField(null=True)
    to_month = models.DateField(null=True)
    from_value = ExactField(null=True)
    to_value = ExactField(null=True)
    price_list = models.ForeignKey(PriceList, models.PROTECT, null=True, related_name="+")
    announced_on = models.DateField()
    first_day = models.DateField()
    reason = models.TextField()

    class Meta:
        ordering = ["-pk"]

    @property
    def topic(self) -> Topic:
        return Topic.SERVICE

    @property
    def label(self) -> Phrase:
        if self.price_list:
            return Phrase("A move to the price list “{name}”", name=self.price_list.name)
        if self.percent is None:
            return Phrase(
                "{index}, from {old} in {first} to {new} in {last}",
                index=self.index,
                old=self.from_value,
                new=self.to_value,
                first=f"{self.from_month or date.min:%m/%Y}",
                last=f"{self.to_month or date.min:%m/%Y}",
            )
        if self.percent < 0:
            return Phrase("A cut of {percent}%", percent=-self.percent)
        return Phrase("A rise of {percent}%", percent=self.percent)

    @property
    def index_values(self) -> tuple[Decimal, Decimal] | None:
        return (self.from_value, self.to_value) if self.from_value and self.to_value else None


class RepricedService(models.Model):
    """A service that a repricing names, with its fees as the letter gives them.

    `version` is the one that it made. If a back-dated change removes that, it is applied again.
    """

    # Not through its service, which may have another owner by now.
    owned_through = "repricing"

    repricing = models.ForeignKey(Repricing, models.CASCADE, related_name="rows")
    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    version = models.ForeignKey(ServiceVersion, models.SET_NULL, null=True, related_name="+")
    monthly_before = AnyMoneyField()
    monthly_after = AnyMoneyField()
    yearly_before = AnyMoneyField()
    yearly_after = AnyMoneyField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.repricing} {self.service}"
