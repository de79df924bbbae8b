from datetime import timedelta
from functools import cache, cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import KeyedInPage
from trunkline.core import clock, formatting
from trunkline.core.money import total
from trunkline.orders.models import Service
from trunkline.orders.ordering.tables import CustomerColumn, IndexedSearch
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.renewals.endings import end_services, preview_notices
from trunkline.orders.renewals.forms import EndServicesForm, RenewalQuoteForm
from trunkline.orders.renewals.queries import TermReader, terms_for
from trunkline.orders.sales.starting import quote_renewal
from trunkline.web.pages import FormPage, Link, ListPage, PreviewPage
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, Table


class TermFilters(IndexedSearch):
    within = django_filters.ChoiceFilter(
        label=_("Term ends"),
        method="ending_within",
        empty_label=_("At any time"),
        choices=[
            ("31", _("Within a month")),
            ("92", _("Within three months")),
            ("184", _("Within six months")),
            ("366", _("Within a year")),
        ],
    )

    def ending_within(self, services: QuerySet[Service], name: str, days: str) -> QuerySet[Service]:
        return services.filter(committed_until__lte=clock.now().date() + timedelta(int(days)))


class TermTable(Table):
    reference = LinkColumn(_("Service"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    committed_until = DayColumn(_("Term ends"))
    notice_by = DayColumn(_("Last day for notice"), empty_values=(), orderable=False)
    then = tables.Column(_("Then"), empty_values=(), orderable=False)
    value = MoneyColumn(_("Monthly"), empty_values=(), orderable=False)
    renew = tables.Column(_("Renewal"), empty_values=(), orderable=False, exclude_from_export=True)

    @cached_property
    def _term(self) -> Any:
        return cache(TermReader().of)

    def before_render(self, request: Any) -> None:
        super().before_render(request)
        if not request.user.has_perm(Permission.SELL):
            self.columns.hide("renew")

    def value_notice_by(self, record: Service) -> object:
        return self._term(record).notice_by

    def render_notice_by(self, record: Service) -> str:
        return formatting.day(self._term(record).notice_by)

    def render_then(self, record: Service) -> str:
        term = self._term(record)
        if term.settled_by:
            return _("As %(order)s says") % {"order": term.settled_by}
        if term.renews_for:
            return _("Renews itself for %(months)s") % {
                "months": formatting.months(term.renews_for)
            }
        return str(_("Runs on without a term"))

    def value_value(self, record: Service) -> object:
        return self._term(record).monthly

    def render_value(self, record: Service) -> str:
        return formatting.money(self._term(record).monthly, record.currency)

    def render_renew(self, record: Service) -> str:
        if self._term(record).settled_by or not contract_terms(
            record.agreement.offer_key
        ).can_renew(record):
            return ""
        url = f"{reverse('renewal-quote')}?services={record.reference}"
        return format_html('<a class="btn btn-sm" href="{}">{}</a>', url, _("Quote a renewal"))


FOR_SEVERAL_SERVICES = (
    Link(_("Quote a renewal"), "renewal-quote", Permission.SELL),
    Link(_("End several services"), "renewal-end", Permission.ORDER, "calendar-off"),
)


class RenewalsPage(ListPage):
    permission = Permission.VIEW
    title = _("Renewals")
    intro = _("Terms that end, the earliest first.")
    empty_text = _("No service is under a term.")
    table_class = TermTable
    filterset_class = TermFilters
    links = FOR_SEVERAL_SERVICES[1:]
    for_ticked, ticked_as = FOR_SEVERAL_SERVICES, "services"

    def get_queryset(self) -> QuerySet[Service]:
        return terms_for(self.user)


class RenewalQuotePage(FormPage):
    permission = Permission.SELL
    title = submit_label = _("Quote a renewal")
    intro = _(
        "At today's prices, for each term that the offer has. You can alter it, then send it."
    )
    done_message = _("Here is the draft.")

    def get_form(self, **submitted: Any) -> RenewalQuoteForm:
        initial = {"services": self.request.GET.getlist("services")}
        return RenewalQuoteForm(user=self.user, initial=initial, **submitted)

    def perform(self, form: RenewalQuoteForm) -> str:
        return quote_renewal(actor=self.user, **form.cleaned_data).get_absolute_url()


class EndServicesPage(KeyedInPage, PreviewPage):
    template_name = "orders/end_services.html"
    title = _("End several services")
    intro = _("Each gets a notice of its own, which you can cancel until its last day.")
    confirm_label = pgettext_lazy("button", "Give notice")
    done_message = _("Notice is given.")

    def get_form(self, **submitted: Any) -> EndServicesForm:
        initial = {"services": self.request.GET.getlist("services")}
        return EndServicesForm(user=self.user, initial=initial, **submitted)

    def preview(self, form: EndServicesForm) -> dict[str, object]:
        services, last_day = form.cleaned_data["services"], form.cleaned_data["last_day"]
        fees = preview_notices(actor=self.user, services=services, last_day=last_day)
        return {
            "fees": fees,
            "total": total(each.amount for each in fees),
            "currency": services[0].currency,
        }

    def perform(self, form: EndServicesForm) -> str:
        end_services(actor=self.user, **form.cleaned_data)
        return reverse("order-list")
