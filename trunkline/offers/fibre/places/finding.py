"""Which eligible site a typed address is."""

from collections import defaultdict

from django.db.models import QuerySet

from trunkline.core.errors import Guess
from trunkline.core.remembering import remembered
from trunkline.infrastructure.addresses.matching import (
    AddressList,
    AddressMatch,
    StreetAddress,
    towns_like,
)
from trunkline.infrastructure.addresses.spelling import town_of
from trunkline.offers.fibre.places.models import EligibleSite


def match_site(provider_id: int, typed: StreetAddress) -> AddressMatch[str]:
    """Its entries are the sites' codes."""
    spellings = _towns(provider_id)
    towns = [
        name for town in towns_like(town_of(typed.city), spellings) for name in spellings[town]
    ]
    if not towns and typed.postcode:
        towns = list(
            _offered(provider_id)
            .filter(postcode=typed.postcode)
            .values_list("city", flat=True)
            .distinct()
        )
    return _sites_in(provider_id, frozenset(towns)).match(typed)


def guesses_for(provider_id: int, typed: StreetAddress) -> list[Guess]:
    codes = match_site(provider_id, typed).proposed
    sites = {site.code: site for site in _offered(provider_id).filter(code__in=codes)}
    return [
        Guess(str(StreetAddress(site.address, site.postcode, site.city)), {"site": code})
        for code in codes
        if (site := sites.get(code))
    ]


def _offered(provider_id: int) -> QuerySet[EligibleSite]:
    return EligibleSite.objects.filter(provider=provider_id, is_active=True).order_by()


@remembered
def _towns(provider_id: int) -> dict[str, list[str]]:
    """Each with the ways in which the list spells it."""
    spellings = defaultdict(list)
    for name in _offered(provider_id).values_list("city", flat=True).distinct():
        spellings[town_of(name)].append(name)
    return spellings


@remembered
def _sites_in(provider_id: int, towns: frozenset[str]) -> AddressList[str]:
    sites = _offered(provider_id).filter(city__in=towns).order_by("pk")
    rows = sites.values_list("code", "address", "postcode", "city")
    return AddressList((StreetAddress(*address), code) for code, *address in rows)
