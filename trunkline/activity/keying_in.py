"""Staff take a customer's step on the customer's own form, and say how and when it came."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from typing import Any, ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.receipts import Receipt, ReceivedBy, as_received, current_receipt
from trunkline.accounts.roles import Permission
from trunkline.activity.operations import attach
from trunkline.activity.uploads import FilesField
from trunkline.core import clock
from trunkline.web.conflicts import Shown
from trunkline.web.forms import LocalDateTimeField
from trunkline.web.pages import FormPage

OLDEST = timedelta(days=366)


def is_keying_in(user: Any, permission: str) -> bool:
    return permission == Permission.ORDER and user.customer_id is None


class ReceiptForm(forms.Form):
    """What staff add to a customer's form."""

    received_by = forms.ChoiceField(
        label=_("It came by"), choices=[("", _("Choose…")), *ReceivedBy.choices]
    )
    received_at = LocalDateTimeField(
        label=_("It came on"),
        help_text=_("Deadlines run from this time. If left empty, it is the present time."),
        required=False,
    )
    received_on = forms.DateField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("In place of a time. It then counts from the start of that day."),
    )
    received_files = FilesField(label=_("What the customer sent"))

    def clean(self) -> None:
        at, on = map(self.cleaned_data.get, ("received_at", "received_on"))
        if at and on:
            self.add_error("received_on", _("Give a day or a time, not both."))
        elif (when := at or on) and _day_of(when) < (clock.now() - OLDEST).date():
            message = _("That is more than a year ago. Check the year.")
            self.add_error("received_at" if at else "received_on", message)

    @property
    def receipt(self) -> Receipt:
        """As far as it is filled in, so that a price can be shown meanwhile."""
        self.is_valid()
        given = getattr(self, "cleaned_data", {})
        when = given.get("received_at") or given.get("received_on")
        return Receipt(given.get("received_by") or ReceivedBy.OTHER, when)

    @property
    def sent_files(self) -> list[UploadedFile]:
        return self.cleaned_data["received_files"]


def _day_of(when: datetime | date) -> date:
    return when.date() if isinstance(when, datetime) else when


@contextmanager
def keyed_in(actor: User, receipt: Receipt, files: Sequence[UploadedFile] = ()) -> Iterator[None]:
    """Around the customer's operation. The files go on the first record that it writes."""
    with transaction.atomic():
        with as_received(receipt):
            yield
        if files and receipt.subjects:
            attach(receipt.subjects[0], actor, files)


class KeyedInPage(FormPage):
    """A customer's form, which asks staff how and when it came.

    A template that lays out its own fields includes `activity/_receipt.html`.
    """

    permission: ClassVar[str] = Permission.ORDER
    receipt_form: ReceiptForm | None = None

    def is_keyed_in(self) -> bool:
        return is_keying_in(self.user, self.permission)

    def get(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        self.receipt_form = ReceiptForm() if self.is_keyed_in() else None
        return super().get(request, **kwargs)

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        if not self.is_keyed_in():
            return super().post(request, **kwargs)
        self.receipt_form = ReceiptForm(request.POST, request.FILES)
        with as_received(self.receipt_form.receipt):
            return super().post(request, **kwargs)

    def _save(self, form: forms.BaseForm, shown: Shown | None) -> str | None:
        is_incomplete = self.receipt_form and not self.receipt_form.is_valid()
        return None if is_incomplete else super()._save(form, shown)

    def _perform(self, form: forms.BaseForm) -> str:
        if not (self.receipt_form and (receipt := current_receipt())):
            return super()._perform(form)
        # A preview has written on records that it then rolled back.
        receipt.subjects.clear()
        with keyed_in(self.user, receipt, self.receipt_form.sent_files):
            return super()._perform(form)
