from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.notices.actions import NOTICE_ACTIONS, TermsNoticeForm, notices_for
from trunkline.offers.fibre.notices.operations import notify_terms
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link, ListPage
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table


class NoticeFilters(SearchFilterSet):
    search_in = ("reference", "text", "agreement__customer__name")


class NoticeTable(Table):
    reference = LinkColumn(_("Notice"))
    customer = CustomerColumn()
    kind = tables.Column(_("Kind"))
    status = StatusColumn(_("Status"))
    notified_on = DayColumn(_("Notified"))
    effective_on = DayColumn(_("In effect from"))
    answer_until = DayColumn(_("Answer by"))


class NoticesPage(ListPage):
    permission = Permission.VIEW
    title = _("Fibre notices")
    intro = _("Changes to the terms and prices of Fibre Entreprise (article 7).")
    empty_text = _("No change has been notified.")
    table_class = NoticeTable
    filterset_class = NoticeFilters
    links = (Link(_("Notify new terms"), "terms-notice-add", Permission.SELL),)

    def get_queryset(self) -> QuerySet[TermsNotice]:
        return notices_for(self.user)


class NotifyPage(FormPage):
    permission = Permission.SELL
    title = submit_label = _("Notify new terms")
    intro = _("Each fibre customer of the provider is told. A new price list announces itself.")
    done_message = _("The customers have been told.")

    def get_form(self, **submitted: Any) -> TermsNoticeForm:
        return TermsNoticeForm(user=self.user, **submitted)

    def perform(self, form: TermsNoticeForm) -> str:
        notify_terms(actor=self.user, **form.cleaned_data)
        return reverse("terms-notice-list")


class NoticePage(SubjectPage):
    template_name = "fibre/notice.html"
    actions = NOTICE_ACTIONS
    visible = staticmethod(notices_for)
