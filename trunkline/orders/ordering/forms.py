from contextlib import suppress
from uuid import uuid4

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import ActionForm
from trunkline.activity.uploads import FilesField
from trunkline.core.errors import Refusal
from trunkline.orders.ordering.cancellation import cancellation_fee
from trunkline.orders.quotes.pricing import price
from trunkline.web.forms import LongTextField


def _customer_reference_field() -> forms.CharField:
    return forms.CharField(
        label=_("Your reference"),
        help_text=_("Printed on the order form and on every invoice."),
        max_length=60,
        required=False,
    )


def _shown_total_field() -> forms.DecimalField:
    return forms.DecimalField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The total that you saw. If it has risen, nothing is ordered."),
    )


class SubmissionForm(forms.Form):
    """What every order form asks, beside its product's own questions."""

    customer_reference = _customer_reference_field()
    files = FilesField()  # type: ignore[assignment]
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)
    shown_price_list = forms.IntegerField(widget=forms.HiddenInput, required=False)
    shown_one_off = _shown_total_field()
    shown_monthly = _shown_total_field()


class PlaceForm(ActionForm):
    customer_reference = _customer_reference_field()
    files = FilesField()  # type: ignore[assignment]
    shown_one_off = _shown_total_field()
    shown_monthly = _shown_total_field()

    def prepare(self) -> None:
        """The quote's totals stand at first. A refusal names today's, and these then count."""
        order = self.subject
        if self.is_bound and order.is_valid_quote:
            with suppress(Refusal):
                pricing = price(order.agreement, order.product, order.answers, order)
                self.fields["shown_one_off"].initial = pricing.one_off
                self.fields["shown_monthly"].initial = pricing.monthly


class ApprovalForm(ActionForm):
    shown_one_off = _shown_total_field()
    shown_monthly = _shown_total_field()

    def prepare(self) -> None:
        self.fields["shown_one_off"].initial = self.subject.one_off
        self.fields["shown_monthly"].initial = self.subject.monthly


class WithholdApprovalForm(ActionForm):
    reason = LongTextField(label=_("Reason"), help_text=_("The provider can read this too."))


class QueryForm(ActionForm):
    question = LongTextField(
        label=_("Question"),
        help_text=_("The delivery clock keeps running, unless you also record a delay."),
    )


class AnswerForm(ActionForm):
    text = LongTextField(label=_("Your answer"))
    files = FilesField()  # type: ignore[assignment]


class CancelForm(ActionForm):
    reason = LongTextField(label=_("Reason"), required=False)
    shown_fee = forms.DecimalField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The fee that you saw. If it has changed, nothing is cancelled."),
    )

    def prepare(self) -> None:
        self.fields["shown_fee"].initial = cancellation_fee(self.subject).amount
