from django import forms
from django.db.models import QuerySet
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.offers.interconnect.choices import Period
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.traffic.declared_totals import DECLARE, declare_totals
from trunkline.offers.interconnect.traffic.months import EXCHANGE, exchange_reports


class ReportExchangeForm(ActionForm):
    exchanged_on = forms.DateField(label=_("Reports exchanged on"))
    prefilled = ("exchanged_on",)

    def prepare(self) -> None:
        self.fields["exchanged_on"].initial = self.subject.agreement.today


def _seconds(period: Period) -> forms.IntegerField:
    return forms.IntegerField(
        label=format_lazy("{}: {}", _("Seconds"), period.label),
        min_value=0,
        max_value=10**12,
        required=False,
    )


class TotalsForm(ActionForm):
    t1 = _seconds(Period.T1)
    t2 = _seconds(Period.T2)
    t3 = _seconds(Period.T3)
    file = forms.FileField(
        label=_("Or a file of days"),
        help_text=_("CSV or xlsx, with the columns day, T1, T2 and T3, in seconds."),
        required=False,
    )


TRAFFIC_ACTIONS = ActionSet(
    "month",
    Action(
        "exchange",
        _("Send the report"),
        EXCHANGE,
        exchange_reports,
        _("The operator has the report, and the next billing run invoices it."),
        ReportExchangeForm,
        intro=_("Records that come later go on a later invoice, marked with this month."),
        place="primary",
    ),
    Action(
        "declare",
        _("Give our totals"),
        DECLARE,
        declare_totals,
        _("The provider has been told."),
        TotalsForm,
        intro=_(
            "For calls that you sent to the provider."
            " Your own call records, if imported, come first."
        ),
    ),
)


def traffic_for(user: User) -> QuerySet[TrafficMonth]:
    return TrafficMonth.visible_to(user).select_related("agreement__customer", "service")
