from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from pydantic import BaseModel, TypeAdapter

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.activity.topics import Topic
from trunkline.core import clock
from trunkline.core.fields import ExactField, PriceLinesField, TypedJSONField
from trunkline.core.phrases import Phrase
from trunkline.orders.ordering.models import Order
from trunkline.orders.prices.ramps import RampStep
from trunkline.orders.sales.options import OptionsField


class RampStepsField(TypedJSONField):
    adapter = TypeAdapter(list[RampStep])


class SalesQuote(Subject):
    """What the provider offers one customer or prospect: services, terms and prices of its own.

    Its fields and its services are staff's working copy. The customer sees only `revisions`.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        WAITING = "waiting", _("Awaiting approval")
        SENT = "sent", _("Sent")
        EXPIRED = "expired", _("Expired quote")
        WON = "won", pgettext_lazy("quote", "Accepted")
        LOST = "lost", _("Lost")

    class Loss(models.TextChoices):
        PRICE = "price", _("The price")
        COMPETITOR = "competitor", _("Another supplier")
        TIMING = "timing", _("The time to deliver")
        NO_NEED = "no_need", _("No longer needed")
        NO_ANSWER = "no_answer", _("No answer")
        OTHER = "other", _("Another reason")

    url_name = "sales-quote"
    for_staff_only = ("message", "terms", "percent_off", "ramp", "editors", "lost_for")
    changes_with = (*Subject.changes_with, "services", "revisions")
    tones = {Status.WAITING: "orange", Status.SENT: "purple", Status.WON: "green"}

    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    title = models.CharField(max_length=120)
    message = models.TextField(blank=True)
    # Months, side by side. Empty for the term that each service names.
    terms = models.JSONField(default=list)
    percent_off = ExactField(null=True)
    ramp = RampStepsField(default=list)
    valid_until = models.DateField()
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # The ids of those who have worked on it since it was last sent. None of them may approve it.
    editors = models.JSONField(default=list)
    times_sent = models.PositiveSmallIntegerField(default=0)
    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    accepted_at = models.DateTimeField(null=True)
    accepted_months = models.PositiveSmallIntegerField(null=True)
    lost_for = models.CharField(max_length=12, choices=Loss, blank=True)

    class Meta:
        ordering = ["-pk"]

    @property
    def locked_after(self) -> Agreement:
        """Accepting it places orders, which take the agreement's lock."""
        return self.agreement

    @property
    def label(self) -> Phrase:
        return Phrase.of(self.title)

    @property
    def topic(self) -> Topic:
        return Topic.ORDER

    @property
    def takes_comments(self) -> bool:
        return self.times_sent > 0

    @property
    def is_valid(self) -> bool:
        return self.agreement.today <= self.valid_until

    @property
    def last_sent(self) -> "QuoteRevision | None":
        return self.revisions.filter(number=self.times_sent).first()

    def staff_addresses(self) -> list[str]:
        seller = [self.prepared_by.email] if self.prepared_by.is_active else []
        return [*super().staff_addresses(), *seller]

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return super().customer_scope(user) & Q(times_sent__gt=0)


class LinePrice(BaseModel, frozen=True):
    """Staff's amount for one line of a quoted service, for one term or else for all."""

    item: int
    key: str
    months: int | None
    amount: Decimal


class LinePricesField(TypedJSONField):
    adapter = TypeAdapter(list[LinePrice])


class QuotedService(models.Model):
    """One request in a sales quote, as a customer would make it. It has its `order` once won."""

    rows_for_customers = Q(order__isnull=False)

    quote = models.ForeignKey(SalesQuote, models.CASCADE, related_name="services")
    site = models.CharField(max_length=60, blank=True)
    product_key = models.CharField(max_length=60)
    answers = models.JSONField()
    line_prices = LinePricesField(default=list)
    extra_lines = PriceLinesField(default=list)
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.site or self.product_key


class QuoteRevision(models.Model):
    """A sales quote's prices as they were put up for approval, and then sent."""

    rows_for_customers = Q(sent_at__isnull=False)
    # Its PDF has the prices as they were shown.
    for_staff_only = ("options", "approved_by")

    quote = models.ForeignKey(SalesQuote, models.CASCADE, related_name="revisions")
    number = models.PositiveSmallIntegerField()
    options = OptionsField()
    message = models.TextField(blank=True)
    valid_until = models.DateField()
    made_at = models.DateTimeField(default=clock.now)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    sent_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["quote", "number"], name="one_revision_per_number")
        ]

    def __str__(self) -> str:
        return f"{self.quote}/{self.number}"
