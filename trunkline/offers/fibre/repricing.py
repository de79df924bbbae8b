"""A line of 36 months gets each cut in price by itself, and never a rise (article 5.5)."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.catalog.events import PriceListPublished
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_on, tariff_of
from trunkline.core.calendars import start_of
from trunkline.core.figures import PriceLine, total_of
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.choices import CommitmentMonths
from trunkline.offers.fibre.product_keys import LINE, OFFER_KEY, OPTION_PLUS
from trunkline.offers.fibre.products.line_items import monthly_lines
from trunkline.offers.fibre.schemas.stored import kept
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.operations import ServiceTerms, set_terms


class PricesCameIntoForce(Event, frozen=True):
    pass


class CutsToApply(Event, frozen=True):
    service_id: int


@subscribe(PriceListPublished, _("Pass on price cuts"), name="fibre.watch_new_prices")
def watch_new_prices(event: PriceListPublished) -> None:
    price_list = PriceList.objects.get(pk=event.price_list_id)
    if price_list.offer_key == OFFER_KEY and price_list.valid_from:
        schedule(
            PricesCameIntoForce(), at=start_of(price_list.valid_from, price_list.offer.region.zone)
        )


@subscribe(PricesCameIntoForce, _("Pass on price cuts"), name="fibre.find_lines_to_cut")
def find_lines_to_cut(event: PricesCameIntoForce) -> None:
    long = ServiceVersion.objects.filter(
        service__product_key__in=(LINE, OPTION_PLUS),
        valid_to=None,
        specification__ordered__commitment=CommitmentMonths.THREE_YEARS.value,
    )
    for service_id in long.values_list("service", flat=True):
        publish(CutsToApply(service_id=service_id))


@subscribe(CutsToApply, _("Pass on price cuts"), name="fibre.cut_prices")
def cut_prices(event: CutsToApply) -> None:
    _cut(event.service_id)


@subscribe(ServiceChanged, _("Pass on price cuts"), name="fibre.cut_prices_ordered_earlier")
def cut_prices_ordered_earlier(event: ServiceChanged) -> None:
    _cut(event.service_id)


def _cut(service_id: int) -> None:
    running = Service.objects.filter(product_key__in=(LINE, OPTION_PLUS), ended_on=None)
    service = running.select_for_update(no_key=True).filter(pk=service_id).first()
    if service is None:
        return
    version, line = service.latest_version, kept(service).ordered
    price_list = price_list_on(OFFER_KEY, service.agreement.today)
    day = max(price_list.valid_from or date.min, version.valid_from)
    if line.commitment is not CommitmentMonths.THREE_YEARS or not service.is_committed_on(day):
        return
    listed = {each.key: each for each in monthly_lines(line, tariff_of(price_list))}
    lines = [_lower_of(paid, listed[paid.key], price_list) for paid in version.lines]
    if lines == version.lines:
        return
    sentence = Phrase(
        "The monthly fee falls to {fee} from {day}, with the price list.",
        fee=Money(total_of(lines, "monthly"), service.currency),
        day=day,
    )
    # Its guarantees stay those of the list that it was ordered on.
    terms = ServiceTerms(version.specification, version.price_list, lines)
    set_terms(
        actor=SYSTEM,
        service=service,
        terms=terms,
        day=day,
        sentence=sentence,
        tell=service.customer_addresses(),
    )


def _lower_of(paid: PriceLine, listed: PriceLine, price_list: PriceList) -> PriceLine:
    if listed.amount >= paid.amount:
        return paid
    step = Phrase(
        "Cut from {paid} by the price list “{name}”.",
        paid=paid.amount,
        name=price_list.name,
        clause="Art. 5.5",
    )
    return listed.model_copy(update={"steps": [*listed.steps, step]})
