"""What surrounds every page: the menu, and the demo's clock."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from django_stubs_ext import StrOrPromise

from trunkline.accounts.branding.queries import brand_among, sellers_to
from trunkline.accounts.models import SignInPolicy, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.operations.registering import providers_taking_applications
from trunkline.accounts.roles import Permission
from trunkline.activity.notifications.operations import unread
from trunkline.core import clock
from trunkline.portal.demo import cast, controls, examples
from trunkline.portal.first_steps import next_step
from trunkline.portal.places import PLACES, Place, Tabs
from trunkline.web.addresses import address
from trunkline.web.pages import Link

VIEW, OVERSEE = Permission.VIEW, Permission.OVERSEE
MOST_UNREAD_COUNTED = 100


class MenuEntry(NamedTuple):
    label: StrOrPromise
    icon: str
    url: str
    is_here: bool


def _links_of(place: Place, user: Any) -> Iterator[Link]:
    return (link for row in place.every_row() for link in row.links if link.is_for(user))


def place_of(request: HttpRequest) -> Place | None:
    """A record's page belongs with the list under whose address it is."""
    urls = [(link.url, place) for place in PLACES for link in _links_of(place, request.user)]
    urls += [(address(place.hub), place) for place in PLACES if place.hub]
    home = address("home")
    above = (each for each in urls if request.path.startswith(each[0]) and each[0] != home)
    here = (each for each in urls if each[0] == request.path)
    return max([*above, *here], key=lambda each: len(each[0]), default=("", None))[1]


def _menu(request: HttpRequest) -> list[MenuEntry]:
    user: Any = request.user
    if not user.has_perm(VIEW):
        asking = [each.applications for each in OFFERS if each.applications]
        return [MenuEntry(each.label, each.icon, each.url, False) for each in asking]
    here = place_of(request)
    return [
        MenuEntry(
            place.label, place.icon, address(place.hub) if place.hub else first.url, place is here
        )
        for place in PLACES
        if place.is_in_menu_of(user) and (first := next(_links_of(place, user), None))
    ]


def tabs_at(request: HttpRequest) -> Tabs | None:
    """The row in which this page stands, unless it stands alone."""
    place = place_of(request)
    if not place or all(link.url != request.path for link in _links_of(place, request.user)):
        return None
    for row in place.rows_for(request.user):
        if len(row.links) > 1 and any(link.url == request.path for link in row.links):
            return row
    return None


def _named_zone() -> str:
    """Empty unless the page shows its times in one zone, which it then names."""
    name = timezone.get_current_timezone_name()
    return "" if name == "UTC" else name


def frame(request: HttpRequest) -> dict[str, object]:
    user: Any = getattr(request, "user", None)
    sellers = cache(lambda: list(sellers_to(user)) if isinstance(user, User) else [])
    context: dict[str, Any] = {
        "brand": cache(lambda: brand_among(sellers())),
        "has_terms_of_sale": lambda: any(seller.terms_of_sale for seller in sellers()),
        # As sections with a title each, which is how an offer's own templates read it.
        "menu": lambda: [("", [entry._asdict() for entry in _menu(request)])],
        "count_unread": lambda: unread(user)[:MOST_UNREAD_COUNTED].count(),
        "single_sign_on": settings.SINGLE_SIGN_ON_NAME,
        "must_use_app": lambda: SignInPolicy.current().binds(user),
        "named_zone": _named_zone,
        "set_up_step": lambda: next_step(user),
        "can_register": providers_taking_applications().exists,
    }
    if settings.DEMO:
        context["demo"] = {
            "now": clock.now().astimezone(cast.ZONE),
            "jumps": controls.JUMPS,
            "first_examples": examples.FIRST,
            "further_examples": examples.FURTHER,
            "sign_ins": cast.SIGN_INS,
            "password": cast.PASSWORD,
        }
    return context
