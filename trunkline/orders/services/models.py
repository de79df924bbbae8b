from collections.abc import Callable
from copy import copy
from datetime import date, datetime
from decimal import Decimal

from django.db import models
from django.db.models import Q, prefetch_related_objects
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext, pgettext_lazy

from trunkline.accounts.models import Agreement
from trunkline.activity.models import Subject
from trunkline.catalog.models import PriceList
from trunkline.core.fields import AnyMoneyField, PhraseField, PriceLinesField
from trunkline.core.figures import Figure, PriceLine, penalty_base
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.orders.details.models import WithDetails
from trunkline.orders.prices.moves import without_negotiated
from trunkline.orders.prices.ramps import RampField, RampStretch, less_ramp
from trunkline.orders.products.registry import describe
from trunkline.orders.products.vocabulary import Section
from trunkline.orders.services.suspensions import Suspension, SuspensionsField


class Service(Subject, WithDetails):
    """Something delivered and billed, such as a circuit or a SIM. Its history is its versions.

    Its `agreement`, `label` and `monthly` are its latest version's. On the days of its `ramp`, less
    than that is paid.
    """

    class Status(models.TextChoices):
        PENDING = "pending", _("Billed, not yet delivered")
        ACTIVE = "active", pgettext_lazy("service", "Active")
        ENDED = "ended", _("Ended")

    url_name = "service"
    changes_with = (*Subject.changes_with, "versions")

    status = models.CharField(max_length=10, choices=Status, default=Status.ACTIVE)
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="children")
    product_key = models.CharField(max_length=60)
    label = PhraseField()
    keywords = models.TextField(blank=True)
    customer_reference = models.CharField(max_length=60, blank=True)
    monthly = AnyMoneyField()
    started_on = models.DateField()
    committed_until = models.DateField(null=True)
    ended_on = models.DateField(null=True)
    ramp = RampField(null=True)
    suspensions = SuspensionsField(null=True)
    # The provider's own name for it, in capitals.
    circuit_id = models.CharField(max_length=60, blank=True)
    # The end of the term of which both sides were last reminded.
    reminded_of = models.DateField(null=True)
    # For one that came from another system: since when it is watched here, and what that billed.
    moved_in_on = models.DateField(null=True)
    billed_elsewhere_to = models.DateField(null=True)
    # What it came with, kept when its first order is carried out, so that this can be undone.
    moved_in_with = models.JSONField(null=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["agreement", "status"], name="services_to_count"),
            models.Index(fields=["committed_until"], name="terms_that_end"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["circuit_id"], condition=~Q(circuit_id=""), name="one_service_per_circuit"
            )
        ]

    def get_status_display(self) -> str:  # type: ignore[no-redef]
        if self.is_void:
            return pgettext("service", "Void")
        return str(_("Suspended") if self.suspension else self.Status(self.status).label)

    @property
    def tones(self) -> dict[str, str]:
        running = "orange" if self.suspension else "green"
        return {self.Status.PENDING: "orange", self.Status.ACTIVE: running}

    @property
    def is_void(self) -> bool:
        """Its delivery was undone, so it ended before its first day."""
        return self.ended_on is not None and self.ended_on < self.started_on

    @property
    def suspension(self) -> Suspension | None:
        """The one that goes on."""
        latest = self.suspensions[-1] if self.suspensions and not self.ended_on else None
        return latest if latest and latest.last is None else None

    @property
    def is_suspended(self) -> bool:
        return self.suspension is not None

    def is_suspended_on(self, day: date) -> bool:
        return any(each.first <= day <= each.span.last for each in self.suspensions or ())

    def with_own_words(self, keywords: str) -> str:
        """What a search finds it by, given the words of its specification."""
        former = self.moved_in.reference if self.moved_in_on and hasattr(self, "moved_in") else ""
        own = (former, self.circuit_id, self.cost_centre, self.site_contact)
        return " ".join(filter(None, [keywords, *own]))

    @property
    def heading(self) -> Phrase:
        """How documents name it."""
        return heading(self.label, self.customer_reference)

    @property
    def latest_version(self) -> "ServiceVersion":
        return self.versions.select_related("price_list").latest("valid_from")

    @property
    def watched_from(self) -> date:
        return self.moved_in_on or self.started_on

    @property
    def term_from(self) -> date:
        """The day of its last renewal, or else its first."""
        return self.version_on(date.max).renewed_on or self.started_on

    def ramp_under(self, agreement_id: int) -> list[RampStretch]:
        return [each for each in self.ramp or () if each.agreement_id == agreement_id]

    @property
    def own_ramp(self) -> list[RampStretch]:
        """Its present owner's."""
        return self.ramp_under(self.agreement_id)

    def fee_for_rest_of_term(
        self,
        fee_for: Callable[[list[PriceLine], date], Figure],
        lines: list[PriceLine],
        last_day: date,
    ) -> Figure:
        """`fee_for` these lines and that day, less what the ramp takes off the days after it."""
        left = Span(last_day + DAY, self.committed_until or last_day)
        return less_ramp(fee_for, lines, self.own_ramp, left)

    def is_committed_on(self, day: date) -> bool:
        return self.committed_until is not None and day <= self.committed_until

    def version_on(self, day: date) -> "ServiceVersion":
        """The version in force on that day, or the first if the service began later."""
        prefetch_related_objects([self], "versions__price_list")
        first, *later = self.versions.all()
        return [first, *(version for version in later if version.valid_from <= day)][-1]

    def as_held_under(self, agreement: Agreement) -> "Service":
        """A copy on which to record what concerns a former owner, and not the present one."""
        held = copy(self)
        held.agreement = agreement
        return held

    def forget_versions(self) -> None:
        """After writing them, since `version_on` keeps what it has read."""
        getattr(self, "_prefetched_objects_cache", {}).pop("versions", None)

    def version_at(self, moment: datetime) -> "ServiceVersion":
        """The version in force at that instant, by which a fault is judged."""
        version = self.version_on(self.agreement.offer.region.date_of(moment))
        if version.starts_at is None or version.starts_at < moment:
            return version
        same_day = [each.as_version() for each in version.replaced.all()]
        begun = [each for each in same_day if each.starts_at is None or each.starts_at < moment]
        eve = self.version_on(version.valid_from - DAY)
        return begun[-1] if begun else same_day[0] if same_day and eve == version else eve


def heading(label: Phrase, customer_reference: str) -> Phrase:
    if not customer_reference:
        return label
    return Phrase("{label} (your ref. {reference})", label=label, reference=customer_reference)


class ServiceVersion(models.Model):
    """A service's owner, configuration and price over a span of days. Changes add a version.

    Its fees run for all of its first day. If staff delivered it, its guarantees begin only when
    they recorded that, or as the day ended: that is `starts_at`.
    """

    service = models.ForeignKey(Service, models.PROTECT, related_name="versions")
    valid_from = models.DateField()
    starts_at = models.DateTimeField(null=True)
    valid_to = models.DateField(null=True)
    agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="+")
    specification = models.JSONField()
    price_list = models.ForeignKey(PriceList, models.PROTECT, related_name="+")
    lines = PriceLinesField()
    renewed_on = models.DateField(null=True)

    class Meta:
        ordering = ["valid_from"]
        constraints = [
            models.UniqueConstraint(fields=["service", "valid_from"], name="one_version_per_day"),
            models.UniqueConstraint(
                fields=["service"], condition=Q(valid_to=None), name="one_current_version"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.service} {self.valid_from}"

    @property
    def penalty_base(self) -> Decimal:
        return penalty_base(self.lines)

    def as_paid_on(self, day: date, seen_under: int | None = None) -> "ServiceVersion":
        """With the lines that are paid for that day. A copy, if they differ.

        Under another agreement, as when a fault outlasts a takeover, its own prices stay private.
        """
        if seen_under not in (None, self.agreement_id):
            lines = [without_negotiated(line) for line in self.lines]
        else:
            ramp = self.service.ramp_under(self.agreement_id)
            stretch = next((each for each in ramp if each.first <= day <= each.last), None)
            lines = stretch.of(self.lines) if stretch else self.lines
        if lines == self.lines and seen_under in (None, self.agreement_id):
            return self
        paid = copy(self)
        paid.lines, paid.agreement_id = lines, seen_under or self.agreement_id
        return paid

    @property
    def description(self) -> list[Section]:
        return describe(self.service.product_key, self.specification)


class ReplacedVersion(models.Model):
    """Terms that held for part of a day, until `version` took that day. Faults then keep them."""

    version = models.ForeignKey(ServiceVersion, models.CASCADE, related_name="replaced")
    starts_at = models.DateTimeField(null=True)
    specification = models.JSONField()
    price_list = models.ForeignKey(PriceList, models.PROTECT, related_name="+")
    lines = PriceLinesField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.version)

    @classmethod
    def keep(cls, version: ServiceVersion) -> None:
        cls.objects.create(version=version, **{name: getattr(version, name) for name in _TERMS})

    def restore(self) -> None:
        terms = {name: getattr(self, name) for name in _TERMS}
        ServiceVersion.objects.filter(pk=self.version_id).update(**terms)

    def as_version(self) -> ServiceVersion:
        """Unsaved."""
        day = self.version.valid_from
        return ServiceVersion(
            service=self.version.service,
            agreement=self.version.agreement,
            valid_from=day,
            valid_to=day,
            **{name: getattr(self, name) for name in _TERMS},
        )


_TERMS = ("starts_at", "specification", "price_list", "lines")


class MovedIn(models.Model):
    """The row from which a service came. By its `digest`, the same row is known again."""

    service = models.OneToOneField(Service, models.PROTECT, related_name="moved_in")
    agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="+")
    reference = models.CharField(max_length=60)
    monthly_fee = AnyMoneyField(null=True)
    digest = models.CharField(max_length=64)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "reference"], name="one_move_per_reference"
            )
        ]

    def __str__(self) -> str:
        return self.reference
