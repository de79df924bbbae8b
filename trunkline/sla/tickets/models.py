from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.activity.models import AssignedSubject
from trunkline.activity.models.subjects import WithCustomerLabels
from trunkline.catalog.queries import tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.fields import StepsField
from trunkline.core.intervals import Interval
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Service, ServiceVersion
from trunkline.sla.outages.models import Outage
from trunkline.sla.tickets.terms import REPAIR_TERMS, FaultCause, RepairTerms, StopReason

_NEVER = datetime.max.replace(tzinfo=UTC)


class Ticket(AssignedSubject, WithCustomerLabels):
    """A fault on a service. `reported_at` is when it came in; `recorded_at` when it was typed."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("ticket", "Open")
        RESTORED = "restored", _("Restored, to confirm")
        CLOSED = "closed", pgettext_lazy("ticket", "Closed")

    class Channel(models.TextChoices):
        PORTAL = "portal", _("Portal")
        PHONE = "phone", _("Phone")
        FAX = "fax", _("Fax")
        PROVIDER = "provider", _("Found by the provider")

    url_name = "ticket"
    changes_with = (*AssignedSubject.changes_with, "stops", "stops__author__name", "penalties")
    tones = {Status.OPEN: "red", Status.RESTORED: "orange", Status.CLOSED: "green"}

    service = models.ForeignKey(Service, models.PROTECT, related_name="tickets")
    outage = models.ForeignKey(Outage, models.PROTECT, null=True, related_name="tickets")
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    channel = models.CharField(max_length=10, choices=Channel)
    severity = models.CharField(max_length=40, blank=True, default="")
    description = models.TextField()
    contact = models.CharField(max_length=200, blank=True)
    reported_at = models.DateTimeField()
    recorded_at = models.DateTimeField(default=clock.now)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    cause_key = models.CharField(max_length=40, blank=True)
    diagnosis = models.TextField(blank=True)
    agreed_due_at = models.DateTimeField(null=True)
    restored_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)

    # Worked out from the above and the stops. A stopped clock has no deadline.
    due_at = models.DateTimeField(null=True)
    counted = models.DurationField(default=timedelta(0))
    late = models.DurationField(default=timedelta(0))
    steps = StepsField(default=list)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["status", "due_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["service"], condition=~Q(status="closed"), name="one_live_ticket"
            )
        ]

    @property
    def label(self) -> Phrase:
        return self.service.label

    @property
    def terms(self) -> RepairTerms:
        return REPAIR_TERMS[self.service.product_key].for_severity(self.severity)

    @property
    def severities(self) -> Mapping[str, StrOrPromise]:
        return self.terms.severities(self.tariff)

    @property
    def severity_label(self) -> StrOrPromise:
        return self.severity and self.severities.get(self.severity, self.severity)

    @property
    def cause(self) -> FaultCause | None:
        return self.terms.causes.get(self.cause_key)

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def is_clock_stopped(self) -> bool:
        return self.is_open and self.due_at is None

    @property
    def is_excused(self) -> bool:
        """Until it is diagnosed, a fault is the provider's."""
        return self.cause is not None and not self.cause.earns_penalty

    @property
    def reported_on(self) -> date:
        return self.local(self.reported_at).date()

    @property
    def is_running(self) -> bool:
        """Whether time can still make it late."""
        return self.is_open and not (self.is_excused or self.has_outlasted_service)

    @property
    def has_outlasted_service(self) -> bool:
        return self._service_ends_at <= (self.restored_at or clock.now())

    @property
    def interval(self) -> Interval:
        """A fault ends with its service, at the latest."""
        end = min(self.restored_at or clock.now(), self._service_ends_at)
        return Interval(self.reported_at, max(end, self.reported_at))

    @property
    def _service_ends_at(self) -> datetime:
        last_day = self.service.ended_on
        return start_of(last_day + DAY, self.agreement.zone) if last_day else _NEVER

    @property
    def version(self) -> ServiceVersion:
        return self.service.version_at(self.reported_at)

    @property
    def judged_on(self) -> date:
        """The day of the report, or the day before if a change came later on that day."""
        return min(self.reported_on, self.version.valid_to or date.max)

    @property
    def locked_after(self) -> Service:
        return self.service

    @property
    def tariff(self) -> Tariff:
        return tariff_of(self.version.price_list, as_of=self.closed_at)

    def local(self, moment: datetime) -> datetime:
        return self.agreement.offer.region.local(moment)

    def customer_addresses(self) -> list[str]:
        reporter = self.recorded_by
        is_theirs = reporter.is_active and reporter.customer_id == self.agreement.customer_id
        return [*super().customer_addresses(), *([reporter.email] if is_theirs else [])]

    def escalation_addresses(self) -> list[str]:
        provider = self.agreement.provider
        return [*self.staff_addresses(), provider.escalation_email or provider.email]


class ClockStop(models.Model):
    """A time for which a ticket's repair clock stands still, and why."""

    class Status(models.TextChoices):
        STANDING = "standing", _("In force")
        CONTESTED = "contested", _("Contested")
        UPHELD = "upheld", _("Upheld")
        WITHDRAWN = "withdrawn", pgettext_lazy("stop of the clock", "Withdrawn")

    IN_FORCE = (Status.STANDING, Status.CONTESTED, Status.UPHELD)
    tones = {Status.CONTESTED: "orange"}

    ticket = models.ForeignKey(Ticket, models.PROTECT, related_name="stops")
    reason_key = models.CharField(max_length=40)
    note = models.TextField()
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.STANDING)
    objection = models.TextField(blank=True)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["started_at", "pk"]

    def __str__(self) -> str:
        return str(
            Phrase(
                "{reason}, from {time}",
                reason=self.reason.label,
                time=self.ticket.local(self.started_at),
            )
        )

    @cached_property
    def reason(self) -> StopReason:
        return self.ticket.terms.stop_reasons[self.reason_key]

    @property
    def interval(self) -> Interval:
        """Within the fault's own span, which a correction may have shortened."""
        return Interval(self.started_at, self.ended_at or clock.now()).overlap(self.ticket.interval)
