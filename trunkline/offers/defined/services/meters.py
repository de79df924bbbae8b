"""An own offer's meters, as the metering package takes them."""

from collections.abc import Sequence
from dataclasses import replace

from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.rules.clocks import contract_year
from trunkline.offers.defined.rules.usage import usage_lines
from trunkline.offers.defined.services.indexation import with_tables_of
from trunkline.offers.defined.versions.pinned import specification_of
from trunkline.orders.models import ServiceVersion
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
        lines = usage_lines(configuration, clause, days, measured.quantity, measured.samples)
        return [MeterCharge(key, Phrase.of(label), figure) for key, label, figure in lines]
