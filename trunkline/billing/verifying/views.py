from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.billing.models import Verification
from trunkline.billing.pages import TabPage
from trunkline.billing.verifying.operations import ask_for_check
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link
from trunkline.web.tables import MomentColumn, NumberColumn, Table


class VerificationFilters(SearchFilterSet):
    search_in = ("faults",)


class _CheckedColumn(MomentColumn):
    def value(self, value: datetime, record: object) -> datetime:
        return timezone.localtime(value)


class VerificationTable(Table):
    checked_at = _CheckedColumn(_("Checked"))
    documents = NumberColumn(_("Documents"))
    faults = tables.Column(_("Result"), empty_values=(), orderable=False)

    def render_faults(self, record: Verification) -> SafeString:
        if not record.faults:
            return format_html('<span class="badge tone-green">{}</span>', _("In order"))
        return format_html_join("", "<div>{}</div>", ((fault,) for fault in record.faults))

    def value_faults(self, record: Verification) -> str:
        return " ".join(map(str, record.faults))


class VerificationsPage(TabPage):
    permission = Permission.ADMINISTER
    title = _("Checks of the books")
    intro = _(
        "Every night: sums, numbering, each day billed once, balances, stored files, and every"
        " amount that follows from recorded facts."
    )
    empty_text = _("The books have not been checked yet.")
    table_class = VerificationTable
    filterset_class = VerificationFilters
    links = (Link(_("Check now"), "verification-add", Permission.ADMINISTER, "list-check"),)
    refresh_seconds = 10

    def get_queryset(self) -> QuerySet[Verification]:
        return Verification.visible_to(self.user)


class CheckNowPage(FormPage):
    permission = Permission.ADMINISTER
    title = submit_label = _("Check now")
    intro = _("It runs in the background and posts nothing.")
    done_message = _("The result will appear here.")

    def perform(self, form: Any) -> str:
        ask_for_check(actor=self.user)
        return reverse("verification-list")
