"""What a draft changes against a version, and what that means for the services that are running."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.core.errors import Refusal
from trunkline.core.figures import total_of
from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.editor.parts import PartKind, trail_to
from trunkline.offers.defined.editor.tables import keys_of, rows_of
from trunkline.offers.defined.editor.trees import (
    as_labelled,
    as_list,
    as_mapping,
    as_text,
    value_at,
)
from trunkline.offers.defined.rules.answers import settled
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.services.indexation import lines_on
from trunkline.offers.defined.versions.catalogue import PublishedVersion
from trunkline.offers.defined.versions.pinned import OwnSpecification, specification_of
from trunkline.offers.defined.versions.queries import versions_of
from trunkline.orders.models import Service


@dataclass(frozen=True)
class OfferChange:
    """One difference in words. `before` is empty for what is new, `after` for what goes."""

    place: Place
    what: str
    before: str
    after: str


def version_in_force(key: str, day: date) -> PublishedVersion | None:
    """The one that a version from this day would take over from, or else the first to come."""
    versions = versions_of(key)
    return next(reversed([*versions[:1], *(v for v in versions if v.valid_from <= day)]), None)


def offer_changes(before: Tree, after: Tree) -> list[OfferChange]:
    return [change for kind in parts.PARTS for change in _changes_of(kind, before, after)]


def _changes_of(kind: PartKind, before: Tree, after: Tree) -> Iterator[OfferChange]:
    old, new = _places(kind, before, after), _places(kind, after, before)
    for place in dict.fromkeys([*new, *old]):
        was, now = kind.spot(before, place), kind.spot(after, place)
        trail = " › ".join(trail_to(after if place in new else before, place))
        if place not in old or place not in new:
            spot = now if place in new else was
            gist = [c.shown(spot) for c in kind.controls if c.name in kind.gist.split()]
            text = " · ".join(
                [str(kind.title), *filter(None, gist if kind is not parts.PRODUCT else ())]
            )
            yield OfferChange(place, trail, *(("", text) if place in new else (text, "")))
            continue
        for control in kind.controls if was.part != now.part else ():
            if control.stored(was) == control.stored(now) and kind is not parts.TABLE:
                continue
            if (first := control.shown(was)) != (second := control.shown(now)):
                yield OfferChange(place, f"{trail} › {control.label}", first, second)
        if kind is parts.TABLE and was.part != now.part:
            yield from _cell_changes(place, trail, _cells(was.part), _cells(now.part))
        if kind is parts.PRODUCT:
            yield from _order_changes(place, trail, was.part, now.part)


def _places(kind: PartKind, tree: Tree, other: Tree) -> list[Place]:
    """An entry of a list that has only moved is no change."""
    return [
        place
        for place in kind.places_in(tree)
        if value_at(tree, place) not in as_list(value_at(other, place[:-1]))
    ]


def _cells(table: Tree) -> dict[tuple[str, ...], tuple[str, str]]:
    """Each with its column's heading, by its keys and its column's name."""
    count, columns = len(keys_of(table)), as_labelled(table.get("columns"))
    headings = {name: as_text(words) or name for name, words in columns.items()}
    return {
        (*row[:count], name): (headings[name], cell)
        for row in rows_of(table)
        for name, cell in zip(columns, row[count:], strict=False)
    }


def _cell_changes(
    place: Place,
    trail: str,
    old: dict[tuple[str, ...], tuple[str, str]],
    new: dict[tuple[str, ...], tuple[str, str]],
) -> Iterator[OfferChange]:
    for keys, (heading, _cell) in (old | new).items():
        before, after = (cells.get(keys, ("", ""))[1] for cells in (old, new))
        if before != after:
            yield OfferChange(place, f"{trail} › {', '.join([*keys[:-1], heading])}", before, after)


def _order_changes(place: Place, trail: str, old: Tree, new: Tree) -> Iterator[OfferChange]:
    for name, kind in (("questions", parts.QUESTION), ("lines", parts.LINE)):
        was, now = as_mapping(old.get(name)), as_mapping(new.get(name))
        titles = {key: as_text(as_mapping(part).get("label")) or key for key, part in now.items()}
        before, after = ([titles[k] for k in each if k in was and k in now] for each in (was, now))
        if before != after:
            yield OfferChange(
                place, f"{trail} › {kind.heading}", ", ".join(before), ", ".join(after)
            )


@dataclass(frozen=True)
class ServiceEffect:
    """A service's monthly total: without the new version, `with_version`, and if ordered anew.

    If it could not be ordered anew, `obstacle` says why.
    """

    service: Service
    monthly: Decimal
    with_version: Decimal
    if_ordered_anew: Decimal | None
    obstacle: str = ""

    @property
    def is_affected(self) -> bool:
        return not self.monthly == self.with_version == self.if_ordered_anew


@dataclass(frozen=True)
class ServiceEffects:
    """In the total `if_ordered_anew`, a service that is no longer offered counts as it is."""

    services: list[ServiceEffect]
    monthly: Decimal
    with_version: Decimal
    if_ordered_anew: Decimal

    @property
    def affected(self) -> list[ServiceEffect]:
        return [each for each in self.services if each.is_affected]

    @property
    def no_longer_offered(self) -> int:
        return sum(each.if_ordered_anew is None for each in self.services)


def service_effects(definition: Definition, day: date) -> ServiceEffects:
    """On the services that run on the version's first day."""
    services = Service.objects.filter(agreement__offer_key=definition.document.key)
    running = services.exclude(ended_on__lt=day).select_related("agreement__customer")
    effects, prices = [], dict[str, tuple[Decimal | None, str]]()
    for service in running.prefetch_related("versions__price_list").order_by("pk"):
        version = service.version_on(day)
        held = specification_of(version.specification)
        alike = json.dumps([held.product, held.answers], sort_keys=True)
        if alike not in prices:
            prices[alike] = _price_anew(definition, held, day)
        now, then = (
            total_of(lines_on(version, day, each), "monthly") for each in (None, definition)
        )
        effects.append(ServiceEffect(service, now, then, *prices[alike]))
    zero = definition.rounded(0)
    anew = (e.with_version if e.if_ordered_anew is None else e.if_ordered_anew for e in effects)
    return ServiceEffects(
        effects,
        sum((each.monthly for each in effects), zero),
        sum((each.with_version for each in effects), zero),
        sum(anew, zero),
    )


def _price_anew(new: Definition, held: OwnSpecification, day: date) -> tuple[Decimal | None, str]:
    product = new.document.products.get(held.product)
    if product is None or not product.on_sale:
        return None, _("Withdrawn from sale")
    blank = ConfiguredProduct(new, held.product, {}, day, new.region, new.tables)
    answers = {name: each for name, each in held.answers.items() if name in product.questions}
    asked = blank.questionnaire
    try:
        given = asked.schema.parse(answers).given()
        lines = settled(replace(blank, answers=given), may_lack=asked.details).lines
    except Refusal as refusal:
        name, message = next(iter(refusal.by_field.items()))
        is_named = name in product.questions
        return None, f"{asked.label(name)}: {message}" if is_named else message
    return new.rounded(total_of(lines, "monthly")), ""
