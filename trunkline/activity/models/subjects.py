"""Subjects (orders, services, invoices...) and what gathers around them."""

from datetime import datetime, time
from typing import ClassVar, Self
from uuid import uuid4

from django.db import models
from django.db.models import Q
from django.urls import reverse

from trunkline.accounts.models import Customer, UnderAgreement, User
from trunkline.accounts.receipts import ReceivedBy
from trunkline.accounts.viewers import Viewer
from trunkline.activity.topics import PURPOSES, Topic
from trunkline.core import clock
from trunkline.core.fields import PhraseField
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.changes.watching import ChangesWith, Mention
from trunkline.infrastructure.seals import Seal
from trunkline.web.addresses import address


class Subject(UnderAgreement):
    """A thing with a reference, a page and a timeline. `url_name` names its page."""

    url_name: ClassVar[str]
    # Whether it is the provider's own business, so that all of its timeline is private.
    is_internal: ClassVar[bool] = False
    # Whether it is between two customers, who both read all of its public timeline.
    is_between_customers: ClassVar[bool] = False
    changes_with: ClassVar[ChangesWith] = (
        "agreement__customer__name",
        Mention("activity.Entry", "subject_reference"),
        Mention("activity.Attachment", "subject_reference"),
        Mention("activity.Printout", "subject_reference", ("filename",)),
    )

    reference = models.CharField(max_length=30, unique=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return address(self.url_name, self.reference)

    @property
    def customer(self) -> Customer:
        return self.agreement.customer

    @property
    def customers(self) -> list[Customer]:
        """All those who get news of it."""
        return [self.customer]

    def customer_who_sets(self, status: str | None) -> Customer:
        """Whose step leads to this status, and so for whom staff act when they key it in."""
        return self.customer

    @property
    def topic(self) -> Topic:
        """The topic named after its page or else its package, so a new subject has one."""
        names = (self.url_name, self._meta.app_label)
        return next((Topic(name) for name in names if name in Topic.values), Topic.OTHER)

    @property
    def purposes(self) -> tuple[str, ...]:
        """Which of the customer's contacts get its mail."""
        return (PURPOSES[self.topic],)

    @property
    def stored_status(self) -> str:
        """Empty for a subject that has no status, or works it out from other records."""
        has_one = any(field.name == "status" for field in self._meta.concrete_fields)
        return str(self.serializable_value("status")) if has_one else ""

    @property
    def takes_comments(self) -> bool:
        return True

    @property
    def filing(self) -> dict[str, object]:
        """The fields that file an entry, attachment or printout under this subject."""
        return {
            "agreement": self.agreement,
            "customer": self.customer_who_sets(self.stored_status),
            "subject_reference": self.reference,
        }

    def customer_addresses(self) -> list[str]:
        """Who is told on the customer's side. The company's address stands for its contacts."""
        return [self.customer.email]

    def staff_addresses(self) -> list[str]:
        """Who is told on the provider's side."""
        return [self.agreement.provider.email]

    def both_sides(self) -> list[str]:
        return [*self.customer_addresses(), *self.staff_addresses()]


class AssignedSubject(Subject):
    """Work that one person at the provider looks after."""

    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True

    def staff_addresses(self) -> list[str]:
        if self.assignee and self.assignee.is_active:
            return [self.assignee.email]
        return super().staff_addresses()


class WithCustomerLabels(models.Model):
    """What a customer's system says of a record, such as its priority there. It binds nobody."""

    customer_labels = models.JSONField(default=dict)

    class Meta:
        abstract = True


class AboutSubject(UnderAgreement):
    """Something filed under a subject, such as a timeline entry or a file.

    It keeps the customer of the day, so a service's next owner does not see the last one's.
    """

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    subject_reference = models.CharField(max_length=30, db_index=True)
    is_private = models.BooleanField(default=False)
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        abstract = True

    @classmethod
    def about(cls, subject: Subject, user: User) -> models.QuerySet[Self]:
        is_party = subject.is_between_customers and user.customer in subject.customers
        rows = cls._default_manager.filter(is_private=False) if is_party else cls.visible_to(user)
        return rows.filter(subject_reference=subject.reference)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id, is_private=False)


class Entry(AboutSubject):
    """A line of a timeline: what happened, in whose words, and what they added."""

    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    sentence = PhraseField()
    remark = models.TextField(blank=True)
    # If the remark is Trunkline's own. `remark` then has it in English, as webhooks do.
    remark_phrase = PhraseField(null=True)
    subject_status = models.CharField(max_length=30, blank=True)
    # For a customer's step that staff keyed in: how and when it came.
    received_by = models.CharField(max_length=10, choices=ReceivedBy, blank=True)
    received_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-recorded_at", "-pk"]

    def __str__(self) -> str:
        return str(self.sentence)

    @property
    def shown_remark(self) -> str:
        return str(self.remark_phrase or self.remark)

    @property
    def receipt(self) -> Phrase | None:
        if not (self.received_at and self.author):
            return None
        return keyed_in_by(
            self.author,
            self.customer,
            self.received_by,
            self.received_at.astimezone(self.agreement.zone),
        )


def keyed_in_by(user: User, customer: Customer, way: str, received_at: datetime) -> Phrase:
    """`received_at` is in the offer's time. A receipt at midnight was given as a day."""
    return Phrase(
        "Keyed in for {customer} by {name}. Received: {way}, {time}.",
        name=user.name,
        customer=customer.name,
        way=ReceivedBy(way).label,
        time=received_at.date() if received_at.time() == time() else received_at,
    )


class StoredFile(AboutSubject):
    """A file in the storage, with its name and its digest."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    filename = models.CharField(max_length=255)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.filename


class Attachment(StoredFile):
    """A file that someone added to a timeline."""

    file = models.FileField(max_length=200)
    size = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["recorded_at", "filename"]

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])


class Printout(StoredFile):
    """A PDF of ours. Its content is fixed when it is issued; the file is made when first needed."""

    seals = (
        Seal("UPDATE", when="OLD.sha256 <> '' OR OLD.html <> NEW.html OR OLD.xml <> NEW.xml"),
        Seal("DELETE"),
    )

    title = PhraseField()
    html = models.TextField()
    # The same document for machines, such as an e-invoice. Mail encloses both.
    xml = models.TextField(blank=True)
    xml_filename = models.CharField(max_length=80, blank=True)
    file = models.FileField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["recorded_at", "filename"]
        constraints = [
            models.UniqueConstraint(
                fields=["subject_reference", "filename"], name="one_printout_per_name"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("printout", args=[self.pk])
