"""The published versions, as this process knows them.

A version never changes, so it is read once. Which versions there are is asked again at most once
in each request or job, and whenever a key is unknown. So nothing needs a restart.
"""

from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from threading import local
from uuid import UUID

from django.apps import apps

from trunkline.core import clock
from trunkline.core.registry import unit_of_work
from trunkline.offers.defined.document.offer import document_of
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.versions.models import OfferVersion


@dataclass(frozen=True)
class PublishedVersion:
    price_list_id: int
    uid: UUID
    offer_key: str
    valid_from: date

    @property
    def definition(self) -> Definition:
        return _read(self.uid)

    @property
    def has_begun(self) -> bool:
        return self.valid_from <= clock.today(self.definition.region.zone)


@lru_cache(maxsize=1024)
def _read(uid: UUID) -> Definition:
    text = OfferVersion.objects.get(price_list__uid=uid).text
    return Definition(document_of(read_yaml(text).tree))


@dataclass(frozen=True)
class Catalogue:
    """All `versions` in the order in which they take over, and those that have `begun`."""

    versions: tuple[PublishedVersion, ...] = ()
    begun: frozenset[int] = frozenset()

    @cached_property
    def by_price_list(self) -> dict[int, PublishedVersion]:
        return {version.price_list_id: version for version in self.versions}

    @cached_property
    def by_offer(self) -> dict[str, list[PublishedVersion]]:
        found: dict[str, list[PublishedVersion]] = {}
        for version in self.versions:
            found.setdefault(version.offer_key, []).append(version)
        return found

    def by_precedence(self, offer_key: str) -> list[PublishedVersion]:
        """The version in force first, then earlier ones, and then those to come."""
        versions = self.by_offer[offer_key]
        begun = [each for each in versions if each.price_list_id in self.begun]
        return [*reversed(begun), *versions[len(begun) :]]


class _Known(local):
    catalogue = Catalogue()
    read_in: object = None


_known = _Known()


def catalogue() -> Catalogue:
    """Outside a request, a job or a command, as it was last read."""
    unit = unit_of_work.get()
    return read_catalogue() if unit is not None and unit is not _known.read_in else _known.catalogue


def last_read() -> Catalogue:
    return _known.catalogue


def read_catalogue() -> Catalogue:
    if not apps.ready:
        return _known.catalogue
    in_turn = OfferVersion.objects.order_by("price_list__valid_from", "price_list")
    names = ("price_list", "price_list__uid", "price_list__offer_key", "price_list__valid_from")
    versions = tuple(PublishedVersion(*row) for row in in_turn.values_list(*names))
    found = Catalogue(versions, frozenset(v.price_list_id for v in versions if v.has_begun))
    if found != _known.catalogue:
        _known.catalogue = found
    _known.read_in = unit_of_work.get()
    return _known.catalogue


def forget_catalogue() -> None:
    """For when the database has been rolled back or replaced."""
    _known.catalogue, _known.read_in = Catalogue(), None


def version_of(price_list_id: int | None) -> PublishedVersion:
    assert price_list_id is not None
    return (
        catalogue().by_price_list.get(price_list_id)
        or read_catalogue().by_price_list[price_list_id]
    )


def later_versions(version: PublishedVersion, day: date = date.max) -> list[PublishedVersion]:
    """Those that have taken over from it by that day."""
    versions = catalogue().by_offer[version.offer_key]
    return [each for each in versions[versions.index(version) + 1 :] if each.valid_from <= day]
