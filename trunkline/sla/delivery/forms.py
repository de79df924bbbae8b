from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import ActionForm
from trunkline.core import formatting
from trunkline.sla.delivery.queries import delays_to_end
from trunkline.sla.delivery.terms import DELIVERY_TERMS, causes_to_choose
from trunkline.sla.models import Delay
from trunkline.web.forms import LongTextField, show_only_for


class DelayForm(ActionForm):
    cause = forms.ChoiceField(label=_("Cause"), widget=forms.RadioSelect)
    new_due = forms.DateField(label=_("New due date"), required=False)
    started_on = forms.DateField(label=_("Since"), required=False)
    ended_on = forms.DateField(
        label=_("Over since"), required=False, help_text=_("Leave empty while it lasts.")
    )
    reason = LongTextField(label=_("Reason"), help_text=_("The customer is sent this."))

    def prepare(self) -> None:
        order = self.subject
        terms, cause = DELIVERY_TERMS[order.product_key], self.fields["cause"]
        assert isinstance(cause, forms.ChoiceField)
        causes = causes_to_choose(order)
        limit = terms.notice_until(order.clock_starts_on, order.tariff)
        by_then = _("notice by %(day)s") % {"day": formatting.day(limit)}
        cited = {
            key: kind.clause + f"; {by_then}" * kind.needs_early_notice
            for key, kind in causes.items()
        }
        cause.choices = [
            (key, f"{kind.label} ({cited[key]})" if cited[key] else kind.label)
            for key, kind in causes.items()
        ]
        dated = [key for key, kind in causes.items() if kind.names_a_date]
        lasting = [key for key in causes if key not in dated]
        show_only_for(self.fields["new_due"], "cause", dated)
        show_only_for(self.fields["started_on"], "cause", lasting)
        show_only_for(self.fields["ended_on"], "cause", lasting)
        self.fields["started_on"].initial = order.agreement.today


class EndDelayForm(ActionForm):
    delay = forms.ModelChoiceField(Delay.objects.none(), label=_("Delay"), empty_label=None)
    ended_on = forms.DateField(label=_("Over since"))
    reason = LongTextField(label=_("What has changed"), required=False)
    prefilled = ("delay", "ended_on")

    def prepare(self) -> None:
        field: Any = self.fields["delay"]
        field.queryset = delays_to_end(self.subject)
        field.initial = field.queryset.first()
        self.fields["ended_on"].initial = self.subject.agreement.today


class AgreedDateForm(ActionForm):
    day = forms.DateField(
        label=_("Date agreed"), help_text=_("Record the delivery on or after it.")
    )
    prefilled = ("day",)
    edits = True

    def prepare(self) -> None:
        self.fields["day"].initial = self.subject.promised_on or self.subject.agreement.today
