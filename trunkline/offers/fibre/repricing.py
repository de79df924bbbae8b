"""A line of 36 months gets each cut in price by itself, and never a rise (article 5.5)."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.catalog.events import PriceListPublished
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_for, published
from trunkline.core.calendars import start_of
from trunkline.core.figures import total_of
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.choices import CommitmentMonths
from trunkline.offers.fibre.product_keys import LINE, OFFER_KEY, OPTION_PLUS
from trunkline.offers.fibre.products.line_items import with_cuts
from trunkline.offers.fibre.schemas.stored import LineSpecification
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.operations import ServiceTerms
from trunkline.orders.services.variations import VariedTerms, vary


class PricesCameIntoForce(Event, frozen=True):
    day: date | None = None


class CutsToApply(Event, frozen=True):
    service_id: int
    since: date | None = None


@subscribe(PriceListPublished, _("Pass on price cuts"), name="fibre.watch_new_prices")
def watch_new_prices(event: PriceListPublished) -> None:
    price_list = PriceList.objects.get(pk=event.price_list_id)
    if price_list.offer_key == OFFER_KEY and price_list.valid_from:
        schedule(
            PricesCameIntoForce(day=price_list.valid_from),
            at=start_of(price_list.valid_from, price_list.offer.region.zone),
        )


@subscribe(PricesCameIntoForce, _("Pass on price cuts"), name="fibre.find_lines_to_cut")
def find_lines_to_cut(event: PricesCameIntoForce) -> None:
    long = ServiceVersion.objects.filter(
        service__product_key__in=(LINE, OPTION_PLUS),
        specification__ordered__commitment=CommitmentMonths.THREE_YEARS.value,
    )
    running = long.exclude(valid_to__lt=event.day) if event.day else long.filter(valid_to=None)
    for service_id in running.order_by("service").values_list("service", flat=True).distinct():
        publish(CutsToApply(service_id=service_id, since=event.day))


@subscribe(CutsToApply, _("Pass on price cuts"), name="fibre.cut_prices")
def cut_prices(event: CutsToApply) -> None:
    _cut(event.service_id, event.since)


@subscribe(ServiceChanged, _("Pass on price cuts"), name="fibre.cut_prices_ordered_earlier")
def cut_prices_ordered_earlier(event: ServiceChanged) -> None:
    _cut(event.service_id, event.since)


def _cut(service_id: int, since: date | None) -> None:
    lines = Service.objects.filter(product_key__in=(LINE, OPTION_PLUS))
    if service := lines.select_for_update(no_key=True).filter(pk=service_id).first():
        vary(service, since)


def next_price_cut(version: ServiceVersion, days: Span) -> VariedTerms | None:
    service = version.service
    if service.product_key not in (LINE, OPTION_PLUS):
        return None
    line = LineSpecification.model_validate(version.specification).ordered
    if line.commitment is not CommitmentMonths.THREE_YEARS:
        return None
    agreement = service.agreement
    later = published(OFFER_KEY, agreement.provider_id).filter(
        valid_from__range=(days.first + DAY, days.last)
    )
    for price_list in [price_list_for(agreement, days.first), *later.order_by("valid_from")]:
        day = max(price_list.valid_from or date.min, days.first)
        lines = with_cuts(version.lines, line, price_list)
        if lines != version.lines and service.is_committed_on(day):
            sentence = Phrase(
                "The monthly fee falls to {fee} from {day}, with the price list.",
                fee=Money(total_of(lines, "monthly"), service.currency),
                day=day,
            )
            # Its guarantees stay those of the list that it was ordered on.
            terms = ServiceTerms(version.specification, version.price_list, lines)
            return VariedTerms(day, terms, sentence, tells_customer=True)
    return None
