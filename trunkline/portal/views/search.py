"""One box for everything: a reference jumps to its page, other words list what matches."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from trunkline.accounts.roles import Permission
from trunkline.portal.searching import matching_pages, searched_lists, suggestions_for
from trunkline.web.cards import Card, with_rows
from trunkline.web.pages import Page

MAX_SEARCH_LENGTH = 200
LEAST_SUGGESTED_LENGTH = 2


def _typed(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:MAX_SEARCH_LENGTH]


class SearchPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest) -> HttpResponse:
        text = _typed(request)
        for _name, _page, rows in searched_lists(request) if "-" in text else ():
            is_subject = hasattr(rows.model, "url_name")
            if is_subject and (exact := rows.filter(reference=text.upper()).first()):
                return redirect(exact)
        context = {
            "text": text,
            "cards": matching_cards(request, text) if text else [],
            "pages": matching_pages(self.user, text) if text else [],
        }
        return render(request, "portal/search.html", context)


class SuggestionsPage(Page):
    """What the box offers while someone types."""

    permission = Permission.VIEW

    def get(self, request: HttpRequest) -> HttpResponse:
        text = _typed(request)
        if len(text) < LEAST_SUGGESTED_LENGTH:
            return HttpResponse()
        context = {"text": text, "suggestions": suggestions_for(request, text)}
        return render(request, "portal/_suggestions.html", context)


def matching_cards(request: HttpRequest, text: str) -> list[Card]:
    cards = []
    for url_name, page, rows in searched_lists(request):
        matches = page.filterset_class({"q": text}, rows, request=request).qs
        url = f"{reverse(url_name)}?{urlencode({'q': text})}"
        cards.append(Card.of(page.title, matches, page.table_class, url))
    return with_rows(cards)
