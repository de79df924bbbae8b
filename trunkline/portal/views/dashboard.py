"""Home answers one question: what needs me now?"""

from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_stubs_ext import StrOrPromise

from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import Permission
from trunkline.core import formatting
from trunkline.portal.first_steps import first_steps
from trunkline.portal.inbox.cards import possible_cards
from trunkline.portal.inbox.rows import inbox_of
from trunkline.web.cards import Card, with_rows
from trunkline.web.pages import Page
from trunkline.web.totals import totals_of

ROWS_AT_FIRST = 12


class Headline(NamedTuple):
    """A figure above the inbox: a count, or a sum in each currency."""

    title: StrOrPromise
    url: str
    values: list[str]

    @classmethod
    def of(cls, card: Card, count: int) -> "Headline":
        sums = totals_of(card.rows, {"sum": card.headline}) if card.headline and count else {}
        amounts = [formatting.money(each["sum"], currency) for currency, each in sums.items()]
        return cls(card.title, card.url, amounts or [formatting.number(count)])


class HomePage(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest) -> HttpResponse:
        if not self.user.has_perm(Permission.VIEW):
            return redirect(next(each.applications.url for each in OFFERS if each.applications))
        possible = possible_cards(self.user)
        cards = with_rows(possible)
        counts, rows = {card.title: card.count for card in cards}, inbox_of(self.user, cards)
        on_top = (card for card in possible if card.headline is not None)
        context = {
            "cards": cards,
            "figures": [Headline.of(card, counts.get(card.title, 0)) for card in on_top],
            "first_rows": rows[:ROWS_AT_FIRST],
            "further_rows": rows[ROWS_AT_FIRST:],
            "first_steps": first_steps(self.user),
        }
        return render(request, "portal/home.html", context)
