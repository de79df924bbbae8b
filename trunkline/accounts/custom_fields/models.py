from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import EVERYTHING, Tracked
from trunkline.accounts.offers import offer_choices
from trunkline.accounts.viewers import Viewer
from trunkline.core import formatting


class CustomField(Tracked):
    """A field of the carrier's own on every customer, order or service.

    A record keeps its values in `custom_fields`, by key. Numbers and dates are kept as texts.
    """

    class Record(models.TextChoices):
        CUSTOMER = "customer", _("Customers")
        ORDER = "order", _("Orders")
        SERVICE = "service", _("Services")

    class Kind(models.TextChoices):
        TEXT = "text", pgettext_lazy("kind of field", "Text")
        NUMBER = "number", pgettext_lazy("kind of field", "Number")
        DATE = "date", _("Date")
        FLAG = "flag", _("Yes or no")
        CHOICE = "choice", _("One of a list")

    label = models.CharField(_("name"), max_length=60)
    key = models.CharField(
        _("key"),
        max_length=30,
        unique=True,
        validators=[
            RegexValidator(r"^[a-z][a-z0-9_]*\Z", _("Use small letters, digits and underscores."))
        ],
        help_text=_("Its name in the API and in spreadsheets, such as rack_position."),
    )
    applies_to = models.CharField(_("kept on"), max_length=10, choices=Record)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.TEXT)
    choices = models.TextField(
        _("choices"), blank=True, max_length=4000, help_text=_("One on each line.")
    )
    offer_key = models.CharField(
        _("only for the offer"), max_length=40, choices=offer_choices, blank=True
    )
    is_shown = models.BooleanField(_("shown to the customer"), default=False)
    is_required = models.BooleanField(_("required at delivery"), default=False)
    is_listed = models.BooleanField(_("a column in lists"), default=False)
    is_active = models.BooleanField(
        _("in use"), default=True, help_text=_("If not, it is hidden. Its values are kept.")
    )

    class Meta:
        ordering = ["applies_to", "pk"]
        verbose_name = _("custom field")

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("custom-field", args=[self.pk])

    def clean(self) -> None:
        if self.kind == self.Kind.CHOICE and not self.options:
            raise ValidationError({"choices": _("Give at least one.")})
        if self.applies_to == self.Record.CUSTOMER:
            message = _("This is only for fields on orders and services.")
            if faults := [name for name in ("is_required", "offer_key") if getattr(self, name)]:
                raise ValidationError(dict.fromkeys(faults, message))

    @property
    def options(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(str.strip, self.choices.splitlines()))))

    def value_in(self, record: Any) -> str | Decimal | date | bool | None:
        stored = record.custom_fields.get(self.key)
        if stored is None or self.kind not in (self.Kind.NUMBER, self.Kind.DATE):
            return stored
        return Decimal(stored) if self.kind == self.Kind.NUMBER else date.fromisoformat(stored)

    def shown_for(self, record: Any) -> str:
        match value := self.value_in(record):
            case bool():
                return gettext("yes") if value else gettext("no")
            case Decimal():
                return formatting.number(value)
            case date():
                return formatting.day(value)
        return value or ""

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return EVERYTHING
