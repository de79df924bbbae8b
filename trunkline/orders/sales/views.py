from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.core.errors import Refusal
from trunkline.orders.models import Order, QuotedService, SalesQuote
from trunkline.orders.ordering.editor import OrderEditor
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.orders.sales import editing, starting
from trunkline.orders.sales.actions import SALES_QUOTE_ACTIONS
from trunkline.orders.sales.forms import NewQuoteForm, ProspectForm, SiteForm
from trunkline.orders.sales.queries import QuoteView, sales_quotes_for
from trunkline.orders.sales.sending import needs_approval
from trunkline.web.filters import SearchFilterSet
from trunkline.web.forms import show_refusal
from trunkline.web.pages import FormPage, Link, ListPage, Page, go_to
from trunkline.web.schema_forms import SchemaForm
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table


class SalesQuoteFilters(SearchFilterSet):
    search_in = ("reference", "title", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=SalesQuote.Status.choices, empty_label=_("Any status")
    )


class SalesQuoteTable(Table):
    reference = LinkColumn(_("Quote"))
    customer = CustomerColumn()
    title = tables.Column(_("Title"))
    status = StatusColumn(_("Status"))
    valid_until = DayColumn(_("Valid until"))


class SalesQuotesPage(ListPage):
    permission = Permission.VIEW
    title = _("Sales quotes")
    intro = _("Quotes that the provider has prepared, with prices of their own.")
    table_class = SalesQuoteTable
    filterset_class = SalesQuoteFilters
    links = (
        Link(_("Quote for a prospect"), "sales-quote-prospect", Permission.SELL),
        Link(_("Quote for a customer"), "sales-quote-add", Permission.SELL),
    )

    def get_queryset(self) -> QuerySet[SalesQuote]:
        return sales_quotes_for(self.user)


class NewQuotePage(FormPage):
    permission = Permission.SELL
    title = _("Quote for a customer")
    done_message = _("Here is the draft.")

    def get_form(self, **submitted: Any) -> NewQuoteForm:
        return NewQuoteForm(user=self.user, initial=self.request.GET.dict(), **submitted)

    def perform(self, form: NewQuoteForm) -> str:
        return starting.start_quote(actor=self.user, **form.cleaned_data).get_absolute_url()


class ProspectQuotePage(FormPage):
    permission = Permission.SELL
    title = _("Quote for a prospect")
    intro = _(
        "For a company without an agreement on the offer. With the quote it is invited to the"
        " portal, and accepting makes the agreement."
    )
    done_message = _("Here is the draft.")

    def get_form(self, **submitted: Any) -> ProspectForm:
        return ProspectForm(user=self.user, **submitted)

    def perform(self, form: ProspectForm) -> str:
        return starting.quote_for_prospect(actor=self.user, **form.asked).get_absolute_url()


class SalesQuotePage(SubjectPage):
    template_name = "orders/sales_quote.html"
    actions = SALES_QUOTE_ACTIONS
    visible = staticmethod(sales_quotes_for)

    def get_context(self, subject: SalesQuote) -> dict[str, Any]:
        view, is_staff = QuoteView.of(subject, self.user), self.user.has_perm(Permission.OVERSEE)
        is_draft = is_staff and subject.status == SalesQuote.Status.DRAFT
        chosen = str(self.request.GET.get("months", subject.accepted_months))
        products = editing.quotable_products(subject) if is_draft else []
        return {
            "shown": view,
            "options": view.options,
            "detailed": next((o for o in view.options if str(o.months) == chosen), None)
            or next(iter(view.options), None),
            "is_draft": is_draft,
            "needs_approval": is_draft and needs_approval(subject, view.options),
            "links": [
                (each, reverse("sales-quote-services", args=[subject.reference, each.key]))
                for each in products
            ],
            "quotable": [each.key for each in products],
            "orders": Order.visible_to(self.user).filter(pk__in=subject.services.values("order")),
        }


class QuotedServicePage(Page):
    """The customer's own order form, on which staff describe one service of a quote."""

    permission = Permission.SELL

    @cached_property
    def quote(self) -> SalesQuote:
        return get_object_or_404(sales_quotes_for(self.user), reference=self.kwargs["reference"])

    @cached_property
    def replaced(self) -> QuotedService | None:
        named = self.request.GET.get("replaces", "")
        if not named.isdecimal():
            return None
        own = self.quote.services.filter(product_key=self.kwargs["product"])
        return get_object_or_404(own, pk=named[:9])

    @cached_property
    def editor(self) -> OrderEditor:
        for product in editing.quotable_products(self.quote):
            if product.key == self.kwargs["product"]:
                answers = self.replaced.answers if self.replaced else {}
                return OrderEditor(self.quote.agreement, product, starts_with=answers)
        raise Http404

    def get(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        if self.quote.status != SalesQuote.Status.DRAFT:
            return redirect(self.quote)
        site = SiteForm(initial={"site": self.replaced.site if self.replaced else ""})
        return self._show(self.editor.form(), site)

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        form, site = self.editor.form(request.POST), SiteForm(request.POST)
        if "intent" not in request.POST:
            return render(request, "orders/_live_price.html", self.editor.preview(form))
        if all([form.is_valid(), site.is_valid()]):
            try:
                editing.quote_service(
                    actor=self.user,
                    quote=self.quote,
                    product=self.editor.product.key,
                    answers=self.editor.answers(form),
                    site=site.cleaned_data["site"],
                    replaces=self.replaced.pk if self.replaced else None,
                )
            except Refusal as refusal:
                show_refusal(form, refusal)
            else:
                messages.success(request, _("Saved."))
                return go_to(request, self.quote.get_absolute_url())
        return self._show(form, site)

    def _show(self, form: SchemaForm, site: SiteForm) -> HttpResponse:
        context = {"target": self.editor, "form": form, "quote": self.quote, "site": site}
        return render(self.request, "orders/quoted_service.html", self.editor.shown(form) | context)
