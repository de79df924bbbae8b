from decimal import Decimal
from functools import cached_property

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.billing.interest.claims import claims_on, invoices_to_decide, with_history
from trunkline.billing.ledger.models import OpenItem
from trunkline.billing.models import InterestRate
from trunkline.billing.pages import TabPage
from trunkline.billing.reminders.views import OverdueFilters
from trunkline.core import formatting
from trunkline.core.money import total
from trunkline.web.pages import Link
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, NumberColumn, Table


def invoices_with_interest(user: User) -> QuerySet[OpenItem]:
    return with_history(invoices_to_decide() & OpenItem.visible_to(user)).order_by("due_on", "pk")


class InterestTable(Table):
    reference = LinkColumn(_("Number"))
    customer = tables.Column(
        _("Customer"),
        order_by="account__payer__name",
        linkify=lambda record: f"{record.account.get_absolute_url()}#interest",
    )
    due_on = DayColumn(_("Due"))
    balance = MoneyColumn(_("Left to pay"))
    undecided = MoneyColumn(_("To charge or waive"), empty_values=(), orderable=False)

    @cached_property
    def rates(self) -> list[InterestRate]:
        return list(InterestRate.objects.all())

    def render_reference(self, record: OpenItem) -> str:
        return str(record)

    def render_undecided(self, record: OpenItem) -> str:
        if claims_on(record, self.rates)[0].lacks_rate:
            return str(_("No rate"))
        return formatting.money(self.value_undecided(record), record.currency)

    def value_undecided(self, record: OpenItem) -> Decimal:
        return total(claim.undecided for claim in claims_on(record, self.rates))


class InterestPage(TabPage):
    title = _("Interest")
    intro = _("Invoices that are late or were paid late. Open the customer to charge or waive.")
    empty_text = _(
        "No interest waits. It is off until an admin sets its first day on the provider's page."
    )
    table_class = InterestTable
    filterset_class = OverdueFilters
    links = (Link(_("Interest rates"), "interest-rate-list", Permission.OVERSEE, "table"),)

    def get_queryset(self) -> QuerySet[OpenItem]:
        return invoices_with_interest(self.user)


class InterestRateForm(RecordForm):
    class Meta:
        model = InterestRate
        fields = ["country", "agreement", "valid_from", "rate", "recovery_fee", "currency"]


class InterestRateTable(Table):
    holder = LinkColumn(_("Country or agreement"), order_by=("country", "agreement__reference"))
    valid_from = DayColumn(_("In force from"))
    rate = NumberColumn(_("Interest (% a year)"))
    recovery_fee = MoneyColumn(_("Recovery fee"))


INTEREST_RATES = RecordKind(
    name="interest-rate",
    title=_("Interest rates"),
    intro=_("What paying late costs, from a day until the next rate."),
    add_label=_("Add an interest rate"),
    form=InterestRateForm,
    table=InterestRateTable,
    search_in=("country", "agreement__reference"),
    related=("agreement",),
)
