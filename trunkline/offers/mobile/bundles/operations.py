"""Using up an administration's SMS bundles: the notice, and what is charged past them."""

from collections.abc import Sequence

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


def settle_bundles(agreement: Agreement) -> None:
    """From all the bulk SMS of the contract. The caller holds its lock."""
    services = list(
        Service.objects.filter(agreement=agreement, product_key=BUNDLE).order_by("started_on", "pk")
    )
    if not services:
        return
    periods = list(FleetPeriod.objects.filter(agreement=agreement).order_by("first_day"))
    notices = dict(
        BundleUse.objects.filter(service__in=services).values_list("service", "notified_on")
    )
    bundles = []
    for service in services:
        version = service.latest_version
        bundles.append(
            Bundle(
                BundleKind(version.specification["bundle"]),
                tariff_of(version.price_list),
                notices.get(service.pk),
                service.started_on,
            )
        )
    use_up(
        bundles,
        (SmsBatch.parse(batch) for period in periods for batch in period.batches),
        Rates(tariffs_by_day(OFFER_KEY)),
    )
    for service, bundle in zip(services, bundles, strict=True):
        _keep(service, bundle, periods)


def _keep(service: Service, bundle: Bundle, periods: Sequence[FleetPeriod]) -> None:
    if bundle.notice_due_on and not bundle.notified_on:
        bundle.notified_on = service.agreement.today
        sentence = Phrase(
            "{percent}% of this bundle was used by {day}. Left: {count}."
            " Past its end, messages cost less until {until}.",
            percent=bundle.tariff.value("limits", "notice_percent", "value"),
            day=bundle.notice_due_on,
            count=bundle.remaining,
            until=bundle.notified_on + bundle.tariff.limit("discount_days") * DAY,
        )
        timeline.record(service, SYSTEM, sentence, tell=service.customer_addresses())
    figures = {period: bundle.overflow_during(period.span) for period in periods}
    use = {
        "size": bundle.size,
        "remaining": bundle.remaining,
        "notified_on": bundle.notified_on,
        "overflow": total(figure.amount for figure in figures.values()),
        "steps": [each.step for each in bundle.overflow],
    }
    BundleUse.objects.update_or_create(service=service, defaults=use)
    for period, figure in figures.items():
        if period.status == FleetPeriod.Status.CLOSED:
            post_charge(
                item=billed_item(service),
                source=f"{service}:{period}",
                description=Phrase("SMS past the bundle"),
                figure=figure,
                occurred_on=period.span.last,
            )
