from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.sla.tickets.forms import ServicesForm
from trunkline.web.forms import LocalDateTimeField, LongTextField


class WorksNoticeForm(ServicesForm):
    starts_at = LocalDateTimeField(label=_("From"))
    ends_at = LocalDateTimeField(label=_("Until"))
    interrupts = forms.BooleanField(
        label=_("Service will be interrupted"),
        help_text=_("This needs the longer notice. The hours then count on no repair clock."),
        required=False,
        initial=True,
    )
    outside_window = forms.BooleanField(
        label=_("The interruption cannot be kept within the offer's maintenance window"),
        required=False,
    )
    reason = LongTextField(
        label=_("What is done, and why"), help_text=_("Each of their customers reads this.")
    )
    contact = forms.CharField(label=_("Person in charge"), max_length=200)


class CallOffForm(forms.Form):
    reason = LongTextField(label=_("Reason"), help_text=_("Each of their customers reads this."))
