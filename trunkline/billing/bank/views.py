from dataclasses import asdict
from functools import cached_property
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
from trunkline.billing.bank.matching import suggestions_for
from trunkline.billing.models import BankEntry
from trunkline.billing.pages import TabPage
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link
from trunkline.web.tables import DayColumn, MoneyColumn, StatusColumn, Table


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

    def get_form(self, **submitted: Any) -> BankStatementForm:
        return BankStatementForm(user=self.user, **submitted)

    def perform(self, form: BankStatementForm) -> str:
        counts = operations.import_statement(actor=self.user, **form.cleaned_data)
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
        suggestions = suggestions_for(self.entry) if self.entry.left > 0 else []
        return super().get_context() | {"suggestions": suggestions}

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
