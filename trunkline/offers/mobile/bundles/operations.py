"""Using up an administration's SMS bundles: the notice, and what is charged past them."""

from collections.abc import Mapping, Sequence
from datetime import date

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.billing.charges.operations import post_charge
from trunkline.catalog.queries import tariff_of, tariffs_by_day
from trunkline.core.money import total
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.choices import BundleKind
from trunkline.offers.mobile.models import BundleUse, FleetPeriod
from trunkline.offers.mobile.product_keys import BUNDLE, OFFER_KEY
from trunkline.offers.mobile.rules.sms_bundle import Bundle, SmsBatch, use_up
from trunkline.offers.mobile.rules.traffic import Rates
from trunkline.orders.models import Service
from trunkline.orders.services.operations import billed_item
from trunkline.usage.store import is_being_read_again


def settle_bundles(agreement: Agreement) -> None:
    """From all the bulk SMS of the contract. The caller holds its lock."""
    services = list(
        Service.objects.filter(agreement=agreement, product_key=BUNDLE).order_by("started_on", "pk")
    )
    if not services:
        return
    periods = list(FleetPeriod.objects.filter(agreement=agreement).order_by("first_day"))
    uses = {use.service_id: use for use in BundleUse.objects.filter(service__in=services)}
    uses = {each.pk: uses.get(each.pk) or BundleUse(service=each) for each in services}
    batches = [SmsBatch.parse(batch) for period in periods for batch in period.batches]
    for service, bundle in zip(services, _used_up(services, uses, batches), strict=True):
        _review_notice(service, uses[service.pk], bundle)
    # Once more, since a notice decides what the messages past the bundle cost.
    for service, bundle in zip(services, _used_up(services, uses, batches), strict=True):
        _keep(service, uses[service.pk], bundle, periods)


def _used_up(
    services: Sequence[Service], uses: Mapping[int, BundleUse], batches: Sequence[SmsBatch]
) -> list[Bundle]:
    bundles = []
    for service in services:
        version = service.latest_version
        bundles.append(
            Bundle(
                BundleKind(version.specification["bundle"]),
                tariff_of(version.price_list),
                uses[service.pk].notified_on,
                service.started_on,
            )
        )
    provider_id = services[0].agreement.provider_id
    use_up(bundles, batches, Rates(tariffs_by_day(OFFER_KEY, provider_id)))
    return bundles


def _review_notice(service: Service, use: BundleUse, bundle: Bundle) -> None:
    """A notice stands only while the records bear it out. If it is due again, it is given anew."""
    given_on, due_on, today = bundle.notified_on, bundle.notice_due_on, service.agreement.today
    is_borne_out = given_on and due_on and due_on <= max(given_on, use.notice_due_on or date.min)
    if is_borne_out or (given_on and is_being_read_again(service.agreement)):
        return
    if given_on:
        sentence = Phrase(
            "The notice of {day} no longer holds: records have been withdrawn. Left: {count}.",
            day=given_on,
            count=bundle.remaining,
        )
        timeline.record(service, SYSTEM, sentence, tell=service.customer_addresses())
    use.notified_on, use.notice_due_on = due_on and today, due_on
    if due_on is None:
        return
    sentence = Phrase(
        "{percent}% of this bundle was used by {day}. Left: {count}."
        " Past its end, messages cost less until {until}.",
        percent=bundle.tariff.value("limits", "notice_percent", "value"),
        day=due_on,
        count=bundle.remaining,
        until=today + bundle.tariff.limit("discount_days") * DAY,
    )
    timeline.record(service, SYSTEM, sentence, tell=service.customer_addresses())


def _keep(service: Service, use: BundleUse, bundle: Bundle, periods: Sequence[FleetPeriod]) -> None:
    figures = {period: bundle.overflow_during(period.span) for period in periods}
    use.size, use.remaining = bundle.size, bundle.remaining
    use.overflow = total(figure.amount for figure in figures.values())
    use.steps = [each.step for each in bundle.overflow]
    use.save()
    for period, figure in figures.items():
        if period.status == FleetPeriod.Status.CLOSED:
            post_charge(
                item=billed_item(service),
                source=f"{service}:{period}",
                description=Phrase("SMS past the bundle"),
                figure=figure,
                covers_from=period.span.first,
                occurred_on=period.span.last,
            )
