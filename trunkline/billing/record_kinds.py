"""The master data that this package keeps."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.billing.models import BillingSchedule, TaxRule
from trunkline.billing.runs.schedules import save_schedule
from trunkline.web.forms import show_only_for
from trunkline.web.tables import DayColumn, LinkColumn, NumberColumn, Table

_WORDING = [field.name for field in TaxRule._meta.fields if field.name.endswith("_wording")]


class TaxRuleForm(RecordForm):
    class Meta:
        model = TaxRule
        fields = [
            "country",
            "valid_from",
            "rate",
            "tax_name",
            "days_to_send",
            "stamp_threshold",
            "stamp_duty",
            *_WORDING,
        ]
        widgets = dict.fromkeys(_WORDING, forms.Textarea({"rows": 2}))


class TaxRuleTable(Table):
    country = LinkColumn(_("Country"))
    valid_from = DayColumn(_("In force from"))
    rate = NumberColumn(_("Standard rate (%)"))


class ScheduleForm(RecordForm):
    class Meta:
        model = BillingSchedule
        fields = ["provider", "runs", "day_of_month", "reminder_days"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["provider"].disabled = bool(self.instance.pk)
        show_only_for(self.fields["day_of_month"], "runs", [BillingSchedule.Runs.MONTHLY])

    def perform(self) -> BillingSchedule:
        return save_schedule(actor=self.user, record=self.instance)


class ScheduleTable(Table):
    provider = LinkColumn(_("Provider"), linkify=lambda record: record.get_absolute_url())
    runs = tables.Column(_("Billing runs"))
    day_of_month = tables.Column(_("Day of the month"))
    reminder_days = tables.Column(_("Reminders, in days after the due date"))


SCHEDULES = RecordKind(
    name="billing-schedule",
    title=_("Schedules"),
    intro=_("Runs and reminders start at 06:00 local time. Without a schedule, they are by hand."),
    add_label=_("Add a schedule"),
    form=ScheduleForm,
    table=ScheduleTable,
    search_in=("provider__name",),
    related=("provider",),
)
TAX_RULES = RecordKind(
    name="tax-rule",
    title=_("Tax rules"),
    intro=_("Rates and legal wording by date. Have your accountant check the bundled ones."),
    add_label=_("Add a tax rule"),
    form=TaxRuleForm,
    table=TaxRuleTable,
    search_in=("country",),
)
