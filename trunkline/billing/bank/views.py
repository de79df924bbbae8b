from contextlib import suppress
from dataclasses import asdict
from functools import cached_property
from itertools import zip_longest
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.billing.bank import operations
from trunkline.billing.bank.forms import AssignEntryForm, BankStatementForm, SetEntryAsideForm
from trunkline.billing.bank.layouts import ROLES, UnclearColumns
from trunkline.billing.bank.matching import Matcher
from trunkline.billing.bank.repeats import twins_of
from trunkline.billing.models import Account, BankEntry
from trunkline.billing.pages import TabPage
from trunkline.core.errors import Refusal
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link
from trunkline.web.tables import DayColumn, MoneyColumn, StatusColumn, Table
from trunkline.web.typed_numbers import in_local_form

ACCOUNTS_OFFERED = 1000


def entries_for(user: User) -> QuerySet[BankEntry]:
    return BankEntry.visible_to(user).select_related("provider")


def left_over_url() -> str:
    return f"{reverse('bank-entry-list')}?status={BankEntry.Status.UNMATCHED}"


class BankEntryFilters(SearchFilterSet):
    search_in = ("payer_name", "text", "bank_reference")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=BankEntry.Status.choices, empty_label=_("Any status")
    )


class BankEntryTable(Table):
    value_on = DayColumn(_("Value date"), linkify=True)
    payer_name = tables.Column(_("Payer"))
    text = tables.Column(_("Text"), attrs={"td": {"class": "text-break"}})
    status = StatusColumn(_("Status"))
    amount = MoneyColumn(_("Amount"))
    left = MoneyColumn(_("Left to book"))


class BankEntriesPage(TabPage):
    title = _("Bank")
    intro = _("The money that your statements show coming in.")
    empty_text = _("No statement has been imported.")
    table_class = BankEntryTable
    filterset_class = BankEntryFilters
    links = (Link(_("Import a bank statement"), "bank-entry-add", Permission.BILL, "table"),)

    def get_queryset(self) -> QuerySet[BankEntry]:
        return entries_for(self.user)


class ImportStatementPage(FormPage):
    permission = Permission.BILL
    title = _("Import a bank statement")
    intro = _(
        "Transfers are matched by the number that they quote, or by amount and name."
        " Those that an earlier statement showed are skipped."
    )
    submit_label = _("Import")
    template_name = "billing/bank_import.html"
    unclear: UnclearColumns | None = None

    def get_form(self, **submitted: Any) -> BankStatementForm:
        if roles := self.request.POST.getlist("role"):
            submitted["data"] = {**self.request.POST.dict(), "columns": ",".join(roles)}
        form = BankStatementForm(user=self.user, **submitted)
        # The page keeps the chosen file while it asks about it.
        form.fields["file"].widget.attrs["hx-preserve"] = True
        return form

    def get_context(self) -> dict[str, Any]:
        context = {"stays_on_its_page": True}
        if not self.unclear:
            return context
        cells = list(zip_longest(*self.unclear.sample, fillvalue=""))
        chosen, guess = self.request.POST.getlist("role"), self.unclear.guess
        roles = chosen if len(chosen) == len(guess) else guess
        return {**context, "columns": list(zip(cells, roles, strict=False)), "roles": ROLES}

    def _import(self, answers: dict[str, Any]) -> operations.Imported:
        try:
            return operations.import_statement(actor=self.user, **answers)
        except UnclearColumns as unclear:
            self.unclear = unclear
            raise
        except Refusal:
            if answers["columns"]:
                # Asking again reads the first rows, so that the choice can be mended.
                answers["file"].seek(0)
                with suppress(Refusal):
                    self._import(answers | {"columns": "", "choose_columns": True})
            raise

    def perform(self, form: BankStatementForm) -> str:
        counts = self._import(form.cleaned_data)
        self.done_message = _(
            "Matched: %(matched)s. Left to match: %(to_match)s. Known already: %(known)s."
            " Outgoing or pending: %(skipped)s."
        ) % asdict(counts)
        return left_over_url() if counts.to_match else reverse("bank-entry-list")


class _EntryPage(FormPage):
    permission = Permission.BILL

    @cached_property
    def entry(self) -> BankEntry:
        return get_object_or_404(entries_for(self.user), pk=self.kwargs["pk"])

    def get_context(self) -> dict[str, Any]:
        return {"entry": self.entry, "back_url": self.entry.get_absolute_url()}


class BankEntryPage(_EntryPage):
    template_name = "billing/bank_entry.html"
    done_message = _("The payment is booked.")

    def get_form(self, **submitted: Any) -> AssignEntryForm:
        return AssignEntryForm(**submitted)

    def get_context(self) -> dict[str, Any]:
        entry, left = self.entry, self.entry.left
        likely = Matcher(entry.provider).suggestions(entry) if left > 0 else []
        shares = [
            (item, reasons, in_local_form(f"{min(item.balance, left) or left:f}"))
            for item, reasons in likely
        ]
        accounts = Account.objects.filter(agreement__provider=entry.provider)
        accounts = accounts.select_related("payer", "agreement").order_by("payer__name", "pk")
        return super().get_context() | {
            "suggestions": shares,
            "accounts": accounts[:ACCOUNTS_OFFERED],
            "twins": left > 0 and twins_of(entry),
        }

    def perform(self, form: AssignEntryForm) -> str:
        operations.assign_entry(actor=self.user, entry=self.entry, **form.cleaned_data)
        return self.entry.get_absolute_url() if self.entry.left else left_over_url()


class SetEntryAsidePage(_EntryPage):
    title = submit_label = _("Set aside")
    intro = _("For money that belongs to no account here. It can still be booked later.")

    def get_form(self, **submitted: Any) -> SetEntryAsideForm:
        return SetEntryAsideForm(**submitted)

    def perform(self, form: SetEntryAsideForm) -> str:
        operations.set_entry_aside(actor=self.user, entry=self.entry, **form.cleaned_data)
        return left_over_url()
