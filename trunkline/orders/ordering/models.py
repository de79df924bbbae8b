from datetime import date
from uuid import uuid4

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.contacts.models import Purpose
from trunkline.accounts.models import User
from trunkline.accounts.receipts import ReceivedBy, current_receipt
from trunkline.accounts.roles import Permission
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import AssignedSubject
from trunkline.activity.models.subjects import WithCustomerLabels, keyed_in_by
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock
from trunkline.core.fields import AnyMoneyField, PhraseField, PriceLinesField, StepsField
from trunkline.core.figures import PriceLine
from trunkline.core.money import minor_digits
from trunkline.core.phrases import Phrase
from trunkline.orders.details.models import WithDetails
from trunkline.orders.plans import Effect, PlanField, lines_of
from trunkline.orders.prices.negotiated import NegotiatedField
from trunkline.orders.prices.ramps import ScheduleRow, schedule_of
from trunkline.orders.products.registry import PRODUCTS, Orderable, describe
from trunkline.orders.products.vocabulary import OrderKind, Section, VoidTerms
from trunkline.orders.purchasing.models import Approval
from trunkline.web.schema_forms import MAX_ROWS


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    QUOTED = "quoted", _("Quote")
    EXPIRED = "expired", _("Expired quote")
    DISCARDED = "discarded", pgettext_lazy("order", "Discarded")
    RECEIVED = "received", pgettext_lazy("order", "Received")
    QUERIED = "queried", _("Awaiting answer")
    PROPOSED = "proposed", _("Awaiting approval")
    ACCEPTED = "accepted", _("In progress")
    READY = "ready", _("Awaiting acceptance")
    DELIVERED = "delivered", _("Delivered")
    CANCELLED = "cancelled", _("Cancelled")
    REJECTED = "rejected", pgettext_lazy("order", "Rejected")
    VOID = "void", pgettext_lazy("entered by mistake", "Void")


EDITABLE = (Status.DRAFT, Status.QUOTED, Status.EXPIRED)
UNDER_WAY = (Status.RECEIVED, Status.QUERIED, Status.PROPOSED, Status.ACCEPTED)
OPEN = (*UNDER_WAY, Status.READY)
STANDING = (*OPEN, Status.DELIVERED)
WITH_CUSTOMER = (Status.QUERIED, Status.PROPOSED, Status.READY)


class Order(AssignedSubject, WithDetails, WithCustomerLabels):
    """One request of a customer's, from its draft to its delivery.

    `answers` are what they asked for; the items are what that comes to. A draft has no items.
    """

    url_name = "order"
    for_staff_only = ("handover",)
    changes_with = (*AssignedSubject.changes_with, "items", "proposals")
    tones = {
        Status.QUOTED: "purple",
        Status.RECEIVED: "blue",
        Status.QUERIED: "orange",
        Status.PROPOSED: "orange",
        Status.ACCEPTED: "blue",
        Status.READY: "orange",
        Status.DELIVERED: "green",
        Status.REJECTED: "red",
    }

    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT)
    submission_key = models.UUIDField(default=uuid4)
    product_key = models.CharField(max_length=60)
    answers = models.JSONField(default=dict)
    facts = models.JSONField(default=dict)
    label = PhraseField()
    keywords = models.TextField(blank=True)
    customer_reference = models.CharField(max_length=60, blank=True)
    checks = StepsField(default=list)
    awaits_price = models.BooleanField(default=False)
    price_list = models.ForeignKey(PriceList, models.PROTECT, null=True, related_name="+")
    negotiated = NegotiatedField(null=True)
    one_off = AnyMoneyField(null=True)
    monthly = AnyMoneyField(null=True)
    valid_until = models.DateField(null=True)

    created_at = models.DateTimeField(default=clock.now)
    ordered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # How it came, if `ordered_by` is one of the staff who keyed it in for the customer.
    received_by = models.CharField(max_length=10, choices=ReceivedBy, blank=True)
    placed_at = models.DateTimeField(null=True)
    # Empty unless the customer's own rule called for a colleague's approval.
    approval = models.CharField(max_length=10, choices=Approval, blank=True, default="")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    project = models.ForeignKey("Project", models.PROTECT, null=True, related_name="orders")
    # The first of several orders that came as one request from the customer's system.
    sent_with = models.ForeignKey("self", models.PROTECT, null=True, related_name="companions")
    question = models.TextField(blank=True)
    accepted_at = models.DateTimeField(null=True)
    promised_on = models.DateField(null=True)
    effective_on = models.DateField(null=True)
    billed_from = models.DateField(null=True)
    ready_on = models.DateField(null=True)
    contest_until = models.DateField(null=True)
    handover = models.JSONField(default=dict)
    delivered_on = models.DateField(null=True)
    # If its delivery priced it anew: what it was until then, to which a correction goes back.
    as_accepted = PlanField(null=True)
    cancellation_fee = AnyMoneyField(null=True)
    cancellation_steps = StepsField(default=list)

    clock_starts_on = models.DateField(null=True)
    due_on = models.DateField(null=True)
    due_steps = StepsField(default=list)
    is_clock_stopped = models.BooleanField(default=False)
    # When its tasks are expected to be done. It binds nobody.
    forecast_on = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["status", "due_on"]),
            models.Index(fields=["agreement", "status"], name="orders_to_count"),
            # Its condition is staff's scope, so their list is counted without testing each row.
            models.Index(
                fields=["is_clock_stopped"],
                condition=~Q(status__in=(Status.DRAFT, Status.DISCARDED)),
                name="orders_that_staff_see",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "submission_key"], name="one_order_per_submission"
            )
        ]

    def get_status_display(self) -> str:  # type: ignore[no-redef]
        if self.awaits_approval:
            return str(Approval.ASKED.label)
        is_done = self.status == Status.DELIVERED and self.product.kind is OrderKind.TERMINATION
        return str(_("Completed") if is_done else Status(self.status).label)

    @property
    def product(self) -> Orderable:
        return PRODUCTS[self.product_key].in_version(self.price_list_id)

    @property
    def tariff(self) -> Tariff:
        assert self.price_list is not None
        return tariff_of(self.price_list, as_of=self.placed_at)

    @property
    def placed_on(self) -> date:
        assert self.placed_at is not None
        return self.placed_at.astimezone(self.agreement.zone).date()

    @property
    def accepted_on(self) -> date | None:
        return self.accepted_at.astimezone(self.agreement.zone).date() if self.accepted_at else None

    @property
    def is_providers_own(self) -> bool:
        """Whether the provider entered it for reasons of its own, as it does its notice."""
        return self.ordered_by.customer_id is None and not self.received_by

    @property
    def receipt(self) -> Phrase | None:
        if not self.received_by:
            return None
        at = (self.placed_at or self.created_at).astimezone(self.agreement.zone)
        return keyed_in_by(self.ordered_by, self.customer, self.received_by, at)

    @property
    def awaits_approval(self) -> bool:
        return self.status == Status.QUOTED and self.approval == Approval.ASKED

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_under_way(self) -> bool:
        """The provider still has work to do on it."""
        return self.status in UNDER_WAY

    @property
    def is_billed(self) -> bool:
        """Billing began before delivery, as some offers say for a delay of the customer's."""
        return self.billed_from is not None and self.billed_from < self.agreement.today

    @property
    def carried_out_on(self) -> date | None:
        """The day from which its items hold, if they do."""
        is_early = self.is_billed and self.status in STANDING
        return self.billed_from if is_early else self.delivered_on

    @property
    def is_in_jeopardy(self) -> bool:
        """It is not late yet, and is expected to be."""
        if not (self.forecast_on and self.due_on and self.is_under_way) or self.is_clock_stopped:
            return False
        return self.agreement.today <= self.due_on < self.forecast_on

    @property
    def awaits_dates(self) -> bool:
        """Whether a job is about to work them out."""
        words = self.product.vocabulary
        waits = words.is_date_agreed or (words.starts_on_acceptance and not self.accepted_at)
        return (
            self.is_open and words.has_due_date and not (self.due_on or self.effective_on or waits)
        )

    @property
    def lines(self) -> list[PriceLine]:
        return lines_of([(item.label, item.lines) for item in self.items.all()])

    @property
    def items_in_brief(self) -> "models.QuerySet[OrderItem]":
        return self.items.select_related("service").defer("specification", "lines")

    @property
    def schedule(self) -> list[ScheduleRow]:
        """What is paid month by month, if there is a ramp."""
        if not (self.negotiated and self.negotiated.ramp):
            return []
        lines = (line for item in self.items.all() for line in item.lines)
        return schedule_of(self.negotiated.ramp, lines, minor_digits(self.currency))

    @property
    def overview(self) -> list[Section] | None:
        return self.product.overview(self)

    @property
    def void_terms(self) -> VoidTerms:
        return self.product.void_terms(self) if self.is_under_way else VoidTerms()

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    @property
    def fits_its_form(self) -> bool:
        """One that came from a file may have more rows than a form can show."""
        lists = (each for each in self.answers.values() if isinstance(each, list))
        return all(len(each) <= MAX_ROWS or not isinstance(each[0], dict) for each in lists)

    @property
    def is_valid_quote(self) -> bool:
        """One that has run out since still holds for an order that came in time."""
        last_day, agreement = self.valid_until or date.min, self.agreement
        is_keyed_in_late = current_receipt() and last_day < clock.today(agreement.zone)
        holds = self.status == Status.QUOTED or (self.status == Status.EXPIRED and is_keyed_in_late)
        return bool(holds) and agreement.today <= last_day

    @property
    def takes_comments(self) -> bool:
        return self.status not in (Status.DRAFT, Status.DISCARDED)

    @property
    def open_proposal(self) -> "Proposal | None":
        return self.proposals.filter(decision=Proposal.Decision.PENDING).first()

    @property
    def hangs_on_proposal(self) -> bool:
        """Whether it waits for a yes without which it lapses."""
        pending = self.open_proposal if self.status == Status.PROPOSED else None
        return pending is not None and pending.is_condition

    @property
    def purposes(self) -> tuple[str, ...]:
        is_notice = self.product.kind is OrderKind.TERMINATION
        return (Purpose.DELIVERIES, Purpose.LEGAL) if is_notice else (Purpose.DELIVERIES,)

    def customer_addresses(self) -> list[str]:
        is_theirs = self.ordered_by.is_active and not self.received_by
        orderer = [self.ordered_by.email] if is_theirs else []
        return [*super().customer_addresses(), *orderer]

    @classmethod
    def admin_scope(cls, user: Viewer) -> Q:
        """A draft is its customer's own, unless staff began it for them."""
        shared = ~Q(status__in=(Status.DRAFT, Status.DISCARDED))
        return shared | ~Q(received_by="") if user.has_perm(Permission.ORDER) else shared

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return super().staff_scope(user) & cls.admin_scope(user)


class OrderItem(models.Model):
    """One service to start, change or end. A new one has its `service` once it has started."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="items")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    product_key = models.CharField(max_length=60)
    label = PhraseField()
    specification = models.JSONField()
    lines = PriceLinesField()
    effect = models.CharField(max_length=10, choices=Effect, default=Effect.START)
    commitment_months = models.PositiveSmallIntegerField()
    committed_until = models.DateField(null=True)
    keeps_price_list = models.BooleanField(default=False)
    service = models.ForeignKey("Service", models.PROTECT, null=True, related_name="order_items")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.label)

    @property
    def description(self) -> list[Section]:
        return describe(self.product_key, self.specification)


class Proposal(models.Model):
    """A higher price that needs the customer's yes: for extra `works`, or on corrected `facts`.

    One that `is_condition` follows from other orders, and without it the order lapses.
    """

    class Decision(models.TextChoices):
        PENDING = "pending", _("Awaiting approval")
        ACCEPTED = "accepted", pgettext_lazy("proposal", "Accepted")
        DECLINED = "declined", pgettext_lazy("proposal", "Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("proposal", "Withdrawn")

    order = models.ForeignKey(Order, models.CASCADE, related_name="proposals")
    reason = models.TextField()
    works = PriceLinesField(default=list)
    facts = models.JSONField()
    lines = PriceLinesField(help_text="The order's whole price, if this is accepted.")
    one_off = AnyMoneyField()
    monthly = AnyMoneyField()
    is_condition = models.BooleanField(default=False)
    decision = models.CharField(max_length=10, choices=Decision, default=Decision.PENDING)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["order"], condition=Q(decision="pending"), name="one_pending_proposal"
            )
        ]

    def __str__(self) -> str:
        return self.reason
