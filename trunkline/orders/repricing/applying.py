"""What a repricing makes of a service's terms, and putting that in on its day."""

from datetime import date
from typing import Any

from trunkline.accounts.access import SYSTEM
from trunkline.catalog.queries import comes_after, tariff_of
from trunkline.core.errors import Refusal
from trunkline.core.figures import PriceLine, PriceMove, total_of
from trunkline.core.money import minor_digits
from trunkline.core.phrases import Money, Phrase
from trunkline.orders.models import (
    OrderItem,
    RepricedService,
    Repricing,
    Service,
    ServiceVersion,
)
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.prices.moves import following, moved, moves_of
from trunkline.orders.services.agreed_prices import UNLISTED
from trunkline.orders.services.operations import ServiceTerms, set_terms


def repriced_terms(repricing: Repricing, version: ServiceVersion) -> ServiceTerms:
    """Raises a Refusal if a newer list has no price for the service."""
    terms, specification = contract_terms(repricing.agreement.offer_key), version.specification
    if price_list := repricing.price_list:
        specification, listed = terms.listed(version, tariff_of(price_list), repricing.first_day)
        paid = {line.key: line for line in version.lines}
        lines = [_on_newer_list(line, paid.get(line.key)) for line in listed]
        lines += [line for line in version.lines if line.key == UNLISTED]
    else:
        move = _move(repricing)
        lines = [moved(line, move) if line.amount else line for line in version.lines]
    price_list = price_list or version.price_list
    return ServiceTerms(terms.with_fees(specification, lines), price_list, lines)


def repricings_due(service: Service, until: date) -> list[RepricedService]:
    """Those whose day has come by then, and that its versions do not have. The earliest first."""
    rows = RepricedService.objects.filter(
        service=service, version=None, repricing__first_day__lte=until
    ).exclude(repricing__status=Repricing.Status.WITHDRAWN)
    return list(rows.select_related("repricing").order_by("repricing__first_day", "pk"))


def reprice(service: Service, row: RepricedService) -> None:
    """For a locked service that has no version after the repricing's day."""
    repricing = row.repricing
    version = service.version_on(repricing.first_day)
    if _is_overtaken(repricing, version):
        return
    try:
        terms = repriced_terms(repricing, version)
    except Refusal:
        # It has changed since the letter, into something that the list does not have.
        return
    sentence = Phrase(
        "Repriced from {day} by {reference}: {monthly} a month.",
        day=repricing.first_day,
        reference=repricing.reference,
        monthly=Money(total_of(terms.lines, "monthly"), service.currency),
    )
    row.version = set_terms(
        actor=SYSTEM, service=service, terms=terms, day=repricing.first_day, sentence=sentence
    )
    row.save(update_fields=["version"])


def _is_overtaken(repricing: Repricing, version: ServiceVersion) -> bool:
    """By a takeover, a later list, or a new commitment, which has the price accepted with it."""
    if version.agreement_id != repricing.agreement_id:
        return True
    if repricing.price_list and not comes_after(repricing.price_list, version.price_list):
        return True
    return OrderItem.objects.filter(
        service=version.service_id,
        effect="change",
        commitment_months__gt=0,
        order__delivered_on__gt=repricing.announced_on,
        order__delivered_on__lt=repricing.first_day,
    ).exists()


def _on_newer_list(listed: PriceLine, paid: PriceLine | None) -> PriceLine:
    """What was agreed holds on top of it. Earlier repricings make way."""
    moves = moves_of(paid) if paid else ()
    return following(listed, [move for move in moves if move.layer != "repricing"])


def _move(repricing: Repricing) -> PriceMove:
    facts: dict[str, Any] = {"day": repricing.first_day, "reference": repricing.reference}
    source = Phrase("Repriced on {day} ({reference})", **facts)
    if repricing.index:
        source = Phrase("Indexed on {day} ({reference}) by {index}", index=repricing.index, **facts)
    return PriceMove(
        layer="repricing",
        source=source,
        percent_off=None if repricing.percent is None else -repricing.percent,
        index=repricing.index_values,
        places=minor_digits(repricing.currency),
    )
