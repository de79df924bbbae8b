"""One box for everything: a reference jumps to its page, other words list what matches."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from trunkline.accounts.roles import Permission
from trunkline.billing.adjustments.views import AdjustmentsPage
from trunkline.billing.deposits.views import DepositsPage
from trunkline.billing.disputes.views import DisputesPage
from trunkline.billing.documents.views import DocumentsPage
from trunkline.billing.payments.views import PaymentsPage
from trunkline.orders.ordering.views import OrdersPage
from trunkline.orders.sales.views import SalesQuotesPage
from trunkline.orders.services.views import ServicesPage
from trunkline.sla.outages.views import OutagesPage
from trunkline.sla.penalties.views import PenaltiesPage
from trunkline.sla.tickets.views import TicketsPage
from trunkline.sla.works.views import WorksListPage
from trunkline.usage.views import UsageFilesPage
from trunkline.web.cards import SEARCHED, Card, with_rows
from trunkline.web.pages import ListPage, Page

MAX_SEARCH_LENGTH = 200
_OF_EVERY_OFFER: dict[str, type[ListPage]] = {
    "order-list": OrdersPage,
    "service-list": ServicesPage,
    "sales-quote-list": SalesQuotesPage,
    "ticket-list": TicketsPage,
    "outage-list": OutagesPage,
    "penalty-list": PenaltiesPage,
    "works-list": WorksListPage,
    "invoice-list": DocumentsPage,
    "dispute-list": DisputesPage,
    "payment-list": PaymentsPage,
    "adjustment-list": AdjustmentsPage,
    "deposit-list": DepositsPage,
    "usage-import-list": UsageFilesPage,
}


def _searched() -> dict[str, type[ListPage]]:
    return _OF_EVERY_OFFER | dict(SEARCHED.items())


class SearchPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest) -> HttpResponse:
        text = request.GET.get("q", "").replace("\0", "").strip()[:MAX_SEARCH_LENGTH]
        for page in _searched().values() if text else ():
            if exact := page(request=request).get_queryset().filter(reference=text.upper()).first():
                return redirect(exact)
        cards = matching_cards(request, text) if text else []
        return render(request, "portal/search.html", {"text": text, "cards": cards})


def matching_cards(request: HttpRequest, text: str) -> list[Card]:
    cards = []
    for url_name, page in _searched().items():
        rows = page(request=request).get_queryset()
        matches = page.filterset_class({"q": text}, rows, request=request).qs
        url = f"{reverse(url_name)}?{urlencode({'q': text})}"
        cards.append(Card.of(page.title, matches, page.table_class, url))
    return with_rows(cards)
