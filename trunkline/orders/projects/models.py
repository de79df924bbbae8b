from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel, TypeAdapter

from trunkline.accounts.models import User
from trunkline.accounts.receipts import ReceivedBy
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.activity.topics import Topic
from trunkline.core import clock
from trunkline.core.fields import PhraseField, TypedJSONField
from trunkline.core.retranslating import retranslated
from trunkline.infrastructure.addresses.matching import StreetAddress
from trunkline.orders.ordering.models import Order
from trunkline.orders.ordering.models import Status as OrderStatus
from trunkline.orders.ordering.places import site_paths
from trunkline.orders.plans import Json
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.products.registry import PRODUCTS, Orderable

MOST_SITES = 1000
# In place of a number of months: each site has the term that its own answers name.
OWN_TERM = 0
_GIVEN_UP = (OrderStatus.DISCARDED, OrderStatus.CANCELLED, OrderStatus.REJECTED, OrderStatus.VOID)


class TermPrice(BaseModel, frozen=True):
    """What one site costs for one term. Its `value` is all that is paid in that term."""

    one_off: Decimal
    monthly: Decimal
    value: Decimal


class PriceBasis(BaseModel, frozen=True):
    """What a price rests on, so that an order can have the same one."""

    answers: Json
    facts: Json
    price_list_id: int
    negotiated: Negotiated | None


class TermPricesField(TypedJSONField):
    adapter = TypeAdapter(dict[int, TermPrice])


class PriceBasesField(TypedJSONField):
    adapter = TypeAdapter(dict[int, PriceBasis])


class Project(Subject):
    """A list of sites for one product, and the orders that were placed from it.

    `answers` are for all sites, by dotted path. Each site is priced for each of the `terms`.
    """

    class Status(models.TextChoices):
        PRICING = "pricing", _("Being priced")
        DRAFT = "draft", _("Draft")
        QUOTED = "quoted", _("Quote")
        UNAPPROVED = "unapproved", _("Awaiting a colleague")
        ORDERING = "ordering", _("Being ordered")
        ORDERED = "ordered", _("Ordered")
        DISCARDED = "discarded", _("Discarded")

    AT_REST = (Status.DRAFT, Status.QUOTED, Status.ORDERED)
    url_name = "project"
    changes_with = (*Subject.changes_with, "rows", "orders")
    tones = {
        Status.PRICING: "blue",
        Status.QUOTED: "purple",
        Status.UNAPPROVED: "orange",
        Status.ORDERING: "blue",
        Status.ORDERED: "green",
    }

    status = models.CharField(max_length=10, choices=Status, default=Status.PRICING)
    name = models.CharField(max_length=100)
    product_key = models.CharField(max_length=60)
    answers = models.JSONField(default=dict)
    terms = models.JSONField()
    # The reasons why sites have no price are worded in it.
    language = models.CharField(max_length=10)
    created_at = models.DateTimeField(default=clock.now)
    valid_until = models.DateField(null=True)
    # Whether the provider sees it. A draft is its customer's own.
    is_shared = models.BooleanField(default=False)
    # Of the sites that are being ordered, or that wait for approval.
    customer_reference = models.CharField(max_length=60, blank=True)
    ordered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    ordered_on = models.DateField(null=True)
    received_by = models.CharField(max_length=10, choices=ReceivedBy, blank=True)
    received_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def get_status_display(self) -> str:  # type: ignore[no-redef]
        has_run_out = self.status == self.Status.QUOTED and not self.holds_prices
        return str(OrderStatus.EXPIRED.label if has_run_out else self.Status(self.status).label)

    @property
    def label(self) -> str:
        return self.name

    @property
    def topic(self) -> Topic:
        return Topic.ORDER

    @property
    def product(self) -> Orderable:
        return PRODUCTS[self.product_key]

    @property
    def is_busy(self) -> bool:
        return self.status in (self.Status.PRICING, self.Status.ORDERING)

    @property
    def holds_prices(self) -> bool:
        """Sites that were ordered in time keep their price while their orders are being placed."""
        is_ordering = self.status == self.Status.ORDERING
        day = (is_ordering and self.ordered_on) or self.agreement.today
        return self.valid_until is not None and day <= self.valid_until

    @property
    def status_at_rest(self) -> str:
        if self.orders.exclude(placed_at=None).exists():
            return self.Status.ORDERED
        return self.Status.QUOTED if self.valid_until else self.Status.DRAFT

    def customer_addresses(self) -> list[str]:
        is_theirs = self.ordered_by.is_active and self.ordered_by.customer_id
        return [*super().customer_addresses(), *([self.ordered_by.email] if is_theirs else [])]

    @classmethod
    def admin_scope(cls, user: Viewer) -> Q:
        return Q(is_shared=True)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return super().staff_scope(user) & cls.admin_scope(user)


class ProjectRow(models.Model):
    """One site of a project. Its `answers` lie over the project's, and None takes one away."""

    class Status(models.TextChoices):
        UNPRICED = "unpriced", _("Being priced")
        READY = "ready", _("Ready to order")
        INCOMPLETE = "incomplete", _("Needs details")
        DOUBTFUL = "doubtful", _("Which address?")
        UNLISTED = "unlisted", _("The provider must price it")
        REFUSED = "refused", _("No price")

    PRICED = (Status.READY, Status.INCOMPLETE)
    # Whether it has no order, or one that came to nothing.
    IS_FREE = Q(order=None) | Q(order__status__in=_GIVEN_UP)
    tones = {
        Status.READY: "green",
        Status.INCOMPLETE: "blue",
        Status.DOUBTFUL: "orange",
        Status.UNLISTED: "purple",
        Status.REFUSED: "red",
    }

    project = models.ForeignKey(Project, models.CASCADE, related_name="rows")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=100, blank=True)
    customer_reference = models.CharField(max_length=60, blank=True)
    site_contact = models.CharField(max_length=200, blank=True)
    answers = models.JSONField()
    # Why some of its cells could not be read, by path. It has no price until they are mended.
    unread = models.JSONField(default=dict)

    status = models.CharField(max_length=10, choices=Status, default=Status.UNPRICED)
    prices = TermPricesField(default=dict)
    bases = PriceBasesField(default=dict)
    lead_time = PhraseField(null=True)
    problems = models.JSONField(default=dict)
    guesses = models.JSONField(default=list)

    # Set from the click until its order is placed.
    wanted_term = models.PositiveSmallIntegerField(null=True)
    order = models.OneToOneField(Order, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="one_row_per_number")
        ]

    def __str__(self) -> str:
        return self.name or str(self.address) or str(self.number)

    @property
    def shown_problems(self) -> dict[str, str]:
        return {path: retranslated(text) for path, text in self.problems.items()}

    @property
    def all_answers(self) -> Json:
        both = self.project.answers | self.answers
        return {path: value for path, value in both.items() if value is not None}

    @property
    def parts(self) -> dict[str, str]:
        """Those `SITE_PARTS` that its product asks for."""
        answers = self.all_answers
        return {
            part: answers.get(path, "") for part, path in site_paths(self.project.product).items()
        }

    @property
    def address(self) -> StreetAddress:
        parts = self.parts
        return StreetAddress(*(parts.get(part, "") for part in StreetAddress._fields))

    @property
    def is_free(self) -> bool:
        return self.order is None or self.order.status in _GIVEN_UP

    @property
    def can_be_chosen(self) -> bool:
        """Ordering one that only the provider can price asks for that price."""
        return self.is_free and self.status != self.Status.INCOMPLETE and bool(self.bases)
