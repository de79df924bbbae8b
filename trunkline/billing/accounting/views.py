from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.queries import offers_in_use
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.billing.accounting.models import LedgerRole
from trunkline.billing.accounting.operations import close_month
from trunkline.billing.accounting.revenue import PRODUCT_LISTS
from trunkline.billing.forms import SellerForm
from trunkline.billing.models import LedgerAccount
from trunkline.core import clock
from trunkline.core.periods import DAY
from trunkline.web.forms import show_only_for
from trunkline.web.pages import FormPage
from trunkline.web.tables import LinkColumn, Table


def _things_sold() -> list[tuple[str, StrOrPromise]]:
    """Each offer, followed by its products."""
    products = [each for listing in PRODUCT_LISTS for each in listing()]
    choices: list[tuple[str, StrOrPromise]] = []
    for offer in offers_in_use():
        own = (
            (key, f"{offer.name}: {name}")
            for key, name in products
            if key.startswith(f"{offer.key}.")
        )
        choices += [(offer.key, offer.name), *own]
    return choices


class LedgerAccountForm(RecordForm):
    sold = forms.ChoiceField(label=_("Only this offer or product"), required=False)

    class Meta:
        model = LedgerAccount
        fields = ["provider", "role", "sold", "kind", "number"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sold: Any = self.fields["sold"]
        sold.choices = {self.instance.sold: self.instance.sold, "": "—", **dict(_things_sold())}
        for name in ("sold", "kind"):
            show_only_for(self.fields[name], "role", [LedgerRole.REVENUE])


class LedgerAccountTable(Table):
    number = LinkColumn(_("Account number"))
    role = tables.Column(_("It is for"))
    sold = tables.Column(_("Only this offer or product"))
    kind = tables.Column(_("Only this kind of line"))
    provider = tables.Column(_("Provider"))

    @cached_property
    def names(self) -> dict[str, StrOrPromise]:
        return dict(_things_sold())

    def render_sold(self, value: str) -> str:
        return str(self.names.get(value, value))


LEDGER_ACCOUNTS = RecordKind(
    name="ledger-account",
    title=_("Ledger accounts"),
    intro=_(
        "Your own account numbers for the journal. The narrowest one that fits a line is used."
    ),
    add_label=_("Add a ledger account"),
    form=LedgerAccountForm,
    table=LedgerAccountTable,
    search_in=("number", "sold"),
    related=("provider",),
)


class CloseMonthForm(SellerForm):
    month = forms.DateField(label=_("Month"), help_text=_("Any day of it."))
    prefilled = ("provider", "month")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["month"].initial = clock.now().date().replace(day=1) - DAY


class CloseMonthPage(FormPage):
    permission = Permission.BILL
    title = submit_label = _("Close the month")
    intro = _(
        "Its journal, and that of all earlier months, never changes again. Whatever is booked"
        " for them later goes on the first day after."
    )
    done_message = _("The month is closed.")

    def get_form(self, **submitted: Any) -> CloseMonthForm:
        return CloseMonthForm(user=self.user, initial=self.request.GET.dict(), **submitted)

    def perform(self, form: CloseMonthForm) -> str:
        closed = close_month(actor=self.user, **form.cleaned_data)
        return reverse("month-end", query={"provider": closed.provider_id})
