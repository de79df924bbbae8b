"""An own offer's meters, as the metering package takes them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, one_off
from trunkline.core.money import minor_digits
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.rules.agreed_cells import with_cells
from trunkline.offers.defined.rules.clocks import contract_year
from trunkline.offers.defined.rules.usage import usage_lines
from trunkline.offers.defined.services.indexation import with_tables_of
from trunkline.offers.defined.versions.pinned import specification_of
from trunkline.orders.models import Order, ServiceVersion
from trunkline.orders.prices.layers import Lines, Negotiation
from trunkline.usage.meters.terms import Measured, Meter, MeterCharge, MeterKind, MeterTerms


class OwnMeterTerms(MeterTerms):
    def meters(self, version: ServiceVersion) -> Sequence[Meter]:
        meters = specification_of(version.specification).configuration().product.meters
        return [
            Meter(key, Phrase.of(named(each.label, key)), MeterKind(each.kind), each.unit)
            for key, each in meters.items()
        ]

    def charges(
        self, version: ServiceVersion, meter: Meter, days: Span, measured: Measured
    ) -> Sequence[MeterCharge]:
        """A month's use is priced as of its first day."""
        specification = specification_of(version.specification)
        configuration = replace(
            with_tables_of(
                specification.configuration(paid=version.lines), specification, days.first
            ),
            priced_on=days.first,
            service_year=contract_year(version.service.started_on, days.first)[0],
        )
        clause = configuration.product.meters[meter.key]

        def lines_at(tariff: Tariff | None) -> Lines:
            priced = with_cells(configuration, tariff.agreed_cells if tariff else ())
            found = usage_lines(priced, clause, days, measured.quantity, measured.samples)
            return {(0, key): one_off(key, Phrase.of(label), fee) for key, label, fee in found}

        lines, service = lines_at(None), version.service
        if agreed := _agreed_for_use(version, days.last):
            places = minor_digits(service.currency)
            lines = Negotiation(agreed, [service.product_key], lines_at, places).priced(lines)
        return [
            MeterCharge(line.key, line.label, Figure(amount=line.amount, steps=line.steps))
            for line in lines.values()
        ]


def _agreed_for_use(version: ServiceVersion, day: date) -> Tariff | None:
    """Of the term's last order that had agreed prices, those that name a line or a cell."""
    orders = Order.objects.filter(
        items__service=version.service_id,
        agreement=version.agreement_id,
        delivered_on__range=(version.renewed_on or date.min, day),
        negotiated__isnull=False,
    )
    order = orders.order_by("delivered_on", "pk").last()
    if order is None or order.negotiated is None:
        return None
    named = [e for e in order.negotiated.prices if e.cell or (e.line and e.item is None)]
    return replace(order.tariff, agreed=tuple(named))
