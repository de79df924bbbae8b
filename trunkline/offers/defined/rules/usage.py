"""What a month of metered use costs."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction

from trunkline.core.figures import Figure
from trunkline.core.periods import Span
from trunkline.core.phrases import OwnText
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.document.products import MeterClause
from trunkline.offers.defined.rules.configuration import ConfiguredProduct


def usage_lines(
    configuration: ConfiguredProduct,
    meter: MeterClause,
    days: Span,
    quantity: Decimal,
    samples: Sequence[tuple[Decimal, Decimal]],
) -> list[tuple[str, OwnText, Figure]]:
    """For the `days` of one month on which the service ran. Each line has its key and label."""
    month = Span.period_of(days.first)
    measured = configuration.knowing(
        period_start=month.first, month_share=Fraction(days.days, month.days)
    )
    if meter.kind == "samples":
        with localcontext(prec=60):
            measured = measured.knowing(
                inbound=tuple(inbound for inbound, _outbound in samples),
                outbound=tuple(outbound for _inbound, outbound in samples),
                greater=tuple(map(max, samples)),
                both=tuple(inbound + outbound for inbound, outbound in samples),
            )
    else:
        measured = measured.knowing(used=quantity)
    return [
        (key, named(line.label, key), figure)
        for key, line in meter.lines.items()
        if (figure := measured.charged(key, line))
    ]
