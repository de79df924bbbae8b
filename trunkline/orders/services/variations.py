"""What an offer changes by itself in a running service, such as a spend band or a price cut."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from trunkline.accounts.access import SYSTEM
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.repricing.applying import reprice, repricings_due
from trunkline.orders.services.operations import ServiceTerms, set_terms


@dataclass(frozen=True)
class VariedTerms:
    """Other terms that the offer itself gives a service from `day` on."""

    day: date
    terms: ServiceTerms
    sentence: Phrase
    tells_customer: bool = False


# By offer: the first variation that a version needs on any of these days of its own, if any.
NextVariation = Callable[[ServiceVersion, Span], VariedTerms | None]
VARIATIONS = Registry[NextVariation]()


def vary(service: Service, since: date | None = None, until: date = date.max) -> None:
    """Apply a locked service's variations and repricings, by default from its latest version on.

    Safe to repeat.
    """
    last_day = min(until, service.agreement.today, service.ended_on or date.max)
    for row in repricings_due(service, last_day):
        _vary_by_offer(service, since, row.repricing.first_day)
        reprice(service, row)
    _vary_by_offer(service, since, last_day)


def _vary_by_offer(service: Service, since: date | None, last_day: date) -> None:
    next_variation = VARIATIONS.get(service.agreement.offer_key)
    if next_variation is None:
        return
    day = max(since or service.latest_version.valid_from, service.watched_from)
    while day <= last_day:
        version = service.version_on(day)
        days = Span(day, min(version.valid_to or last_day, last_day))
        if found := next_variation(version, days):
            set_terms(
                actor=SYSTEM,
                service=service,
                terms=found.terms,
                day=found.day,
                sentence=found.sentence,
                tell=service.customer_addresses() if found.tells_customer else (),
            )
        day = (found.day if found else days.last) + DAY
