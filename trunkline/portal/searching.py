"""What the search box looks through: the lists that its user may open, and the pages' names."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import Tracked
from trunkline.accounts.offers import OFFERS
from trunkline.infrastructure.folding import folded
from trunkline.portal.places import PLACES
from trunkline.web.cards import SEARCHED
from trunkline.web.filters import condition_for, field_at
from trunkline.web.pages import Link, ListPage

MOST_SUGGESTED, MOST_OF_A_KIND, MOST_COMPARED = 10, 3, 30
_OURS = re.compile(r"[A-Za-z]{3}-\d{4}-\d*")
# In the order in which they are suggested.
_OF_EVERY_OFFER = (
    *("customer-list", "service-list", "order-list", "agreement-list", "contact-list", "user-list"),
    *("invoice-list", "payment-list", "sales-quote-list", "ticket-list", "outage-list"),
    *("penalty-list", "works-list", "dispute-list", "adjustment-list", "deposit-list"),
    "usage-import-list",
)


@cache
def _page_at(url_name: str) -> Any:
    return getattr(resolve(reverse(url_name)).func, "view_class", object)


def searched_lists(request: HttpRequest) -> Iterator[tuple[str, ListPage, QuerySet[Any]]]:
    """Each with the name of its URL and its rows. An offer's master data is among them."""
    pages = {name: _page_at(name) for name in _OF_EVERY_OFFER} | dict(SEARCHED.items())
    of_offers = (link for offer in OFFERS.in_code().values() for link in offer.menu)
    more = {
        link.url_name: link for link in of_offers if not link.args and link.is_for(request.user)
    }
    for name, page_class in ({**pages, **{name: _page_at(name) for name in more}} | pages).items():
        if issubclass(page_class, ListPage) and request.user.has_perm(page_class.permission):
            page = page_class(request=request)
            rows = page.get_queryset()
            if name in pages or issubclass(rows.model, Tracked):
                yield name, page, rows


def matching_pages(user: Any, text: str) -> list[Link]:
    words = folded(text).split()

    def is_named(link: Link) -> bool:
        return all(word in folded(link.label) for word in words)

    # Asking which rows of a place apply takes queries, so most places are ruled out before.
    places = (
        place
        for place in PLACES
        if any(is_named(link) for row in place.every_row() for link in row.links)
    )
    links = (link for place in places for row in place.rows_for(user) for link in row.links)
    return list({link.url: link for link in links if is_named(link)}.values())


class Suggestion(NamedTuple):
    """A page or a record that a few letters may mean."""

    kind: str
    name: str
    about: str
    url: str


def suggestions_for(request: HttpRequest, text: str) -> list[Suggestion]:
    """Records by their own words alone. A customer's name suggests the customer, not all theirs."""
    found = [
        Suggestion(_("Pages"), str(link.label), "", link.url)
        for link in matching_pages(request.user, text)[:MOST_OF_A_KIND]
    ]
    lists = [(page, rows) for _name, page, rows in searched_lists(request)]
    # Thousands of records may mention a reference, and its own record is what is wanted.
    keys = (
        _first_keys([_named(rows, text) for _page, rows in lists]) if _OURS.fullmatch(text) else []
    )
    if not any(keys):
        keys = _first_keys([_own_matches(page, rows, text) for page, rows in lists])
    for (page, rows), own in zip(lists, keys, strict=True):
        if own and len(found) < MOST_SUGGESTED:
            found += (_suggestion(page, each, request.user) for each in rows.filter(pk__in=own))
    return found[:MOST_SUGGESTED]


def _named(rows: QuerySet[Any], text: str) -> QuerySet[Any]:
    return (
        rows.filter(reference__mentions=text) if field_at(rows.model, "reference") else rows.none()
    )


def _own_matches(page: ListPage, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
    filters = page.filterset_class
    paths = [path for path in filters.search_in if "__" not in path]
    is_subject = hasattr(rows.model, "url_name")
    # A reference that Trunkline gave is letters, a hyphen and digits.
    if is_subject and not any(each in "-0123456789" for each in text):
        paths = [path for path in paths if path != "reference"]
    # No index finds fewer than three letters, and these lists are long.
    if not paths or (is_subject and len(text) < 3):
        return rows.none()

    def matching(word: str) -> Q:
        return Q(*((f"{path}__mentions", word) for path in paths), _connector=Q.OR)

    return rows.filter(condition_for(text, matching, filters.phones_in))


def _first_keys(matches: list[QuerySet[Any]]) -> list[list[int]]:
    """One query asks all lists."""
    parts, parameters = [], list[Any]()
    for place, rows in enumerate(matches):
        try:
            sql, values = _first_of(rows.values("pk"))
        except EmptyResultSet:
            continue
        parts.append(f"SELECT {place}, found.* FROM ({sql}) AS found")
        parameters += values
    keys: list[list[int]] = [[] for _rows in matches]
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(parts), parameters)
        for place, key in cursor.fetchall():
            keys[place].append(key)
    return keys


def _first_of(keys: QuerySet[Any, Any]) -> tuple[str, Any]:
    if connection.vendor != "postgresql" or not hasattr(keys.model, "url_name"):
        return keys[:MOST_OF_A_KIND].query.sql_with_params()
    # Told of the limit, PostgreSQL would pass its index by, hoping to meet a match early.
    sql, values = keys.order_by().query.sql_with_params()
    some = f"WITH every AS MATERIALIZED ({sql}) SELECT * FROM every LIMIT {MOST_COMPARED}"
    return f"SELECT * FROM ({some}) AS few ORDER BY 1 DESC LIMIT {MOST_OF_A_KIND}", values


def _suggestion(page: ListPage, record: Any, user: Any) -> Suggestion:
    names = ["label", "circuit_id", "phone", "email", "city"]
    names += [] if user.customer_id else ["customer"]
    about = [str(value) for name in names if (value := getattr(record, name, None))]
    return Suggestion(str(page.title), str(record), " · ".join(about), record.get_absolute_url())
