from collections.abc import Collection
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionForm, ReasonForm
from trunkline.core import formatting
from trunkline.core.money import ZERO
from trunkline.orders.services.actions import SERVICE_ACTIONS
from trunkline.usage.meters import operations
from trunkline.usage.meters.logbook import READING_PLACES, SAMPLE_PLACES
from trunkline.usage.meters.models import MeteredMonth, titled
from trunkline.usage.meters.terms import MeterKind
from trunkline.web.forms import LocalDateTimeField, LongTextField

_DAY_HINTS = {
    MeterKind.QUANTITY: _("For a month's use, give any day of that month."),
    MeterKind.COUNTER: _("For a counter, give the day at whose end it was read."),
}


class MeterForm(ActionForm):
    kinds: Collection[MeterKind] = tuple(MeterKind)
    prefilled: tuple[str, ...] = ("meter",)

    meter = forms.ChoiceField(label=_("Meter"))

    def prepare(self) -> None:
        self.meters = operations.meters_of_kinds(self.subject, self.kinds)
        field: Any = self.fields["meter"]
        field.choices = [(each.key, titled(each.label, each.unit)) for each in self.meters]
        field.initial = self.meters[0].key if len(self.meters) == 1 else None


class ReadingForm(MeterForm):
    kinds = operations.READ
    linkable = ("meter", "day")

    day = forms.DateField(label=_("Date"))
    value = forms.DecimalField(
        label=_("Reading"), min_value=ZERO, max_digits=18, decimal_places=READING_PLACES
    )
    reason = LongTextField(
        label=_("Reason"), required=False, help_text=_("A correction needs one. Both sides see it.")
    )

    def prepare(self) -> None:
        super().prepare()
        kinds = {each.kind for each in self.meters}
        hints = [str(hint) for kind, hint in _DAY_HINTS.items() if kind in kinds]
        missing = self.subject.metered_months.filter(
            status=MeteredMonth.Status.MISSING, kind__in=self.kinds
        )
        if month := missing.last():
            hints.append(f"{month.get_status_display()}: {month.label}, {month.period}.")
        self.fields["day"].help_text = " ".join(hints)


def _rate(label: Any) -> forms.DecimalField:
    return forms.DecimalField(
        label=label, min_value=ZERO, max_digits=12 + SAMPLE_PLACES, decimal_places=SAMPLE_PLACES
    )


class SampleForm(MeterForm):
    kinds = operations.SAMPLED

    time = LocalDateTimeField(label=_("Date and time"))
    inbound = _rate(_("Inbound"))
    outbound = _rate(_("Outbound"))
    reason = LongTextField(
        label=_("Reason"), required=False, help_text=_("The other side reads this.")
    )


class WithdrawReadingsForm(MeterForm, ReasonForm):
    first_day = forms.DateField(label=_("First day"))
    last_day = forms.DateField(label=_("Last day"))
    field_order = ["meter", "first_day", "last_day"]


class AcceptMonthForm(ReasonForm):
    month = forms.ModelChoiceField(MeteredMonth.objects.none(), label=_("Month"), empty_label=None)
    field_order = ["month"]
    linkable = ("month",)

    def prepare(self) -> None:
        field: Any = self.fields["month"]
        field.queryset = self.subject.metered_months.filter(status__in=MeteredMonth.FLAGGED)
        field.label_from_instance = lambda month: (
            f"{month.label} · {formatting.month(month.month)} · {month.get_status_display()}"
        )


_RECORDED = _("Recorded. The month's charge follows from it.")
SERVICE_ACTIONS.add(
    Action(
        "record-reading",
        _("Record a reading"),
        operations.RECORD_READING,
        operations.record_reading,
        _RECORDED,
        ReadingForm,
        intro=_("If its month is billed already, the next run bills or credits the difference."),
        place="inline",
    ),
    Action(
        "record-sample",
        _("Record a sample"),
        operations.RECORD_SAMPLES,
        operations.record_sample,
        _RECORDED,
        SampleForm,
        intro=_("It takes the place of any other sample of the same time."),
        place="inline",
    ),
    Action(
        "accept-month",
        _("Expect no more readings"),
        operations.ACCEPT,
        operations.accept_month,
        _("The month is no longer flagged."),
        AcceptMonthForm,
        intro=_("The month is charged for what was recorded. A later reading still counts."),
        place="menu",
    ),
    Action(
        "withdraw-readings",
        _("Withdraw readings"),
        operations.WITHDRAW,
        operations.withdraw_readings,
        _("The readings no longer count."),
        WithdrawReadingsForm,
        intro=_("The next run credits what was billed for them."),
        place="menu",
        is_destructive=True,
    ),
)
