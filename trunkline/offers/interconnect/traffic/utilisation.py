"""How fully an LPSS's circuits were used in the months that are over."""

from decimal import Decimal
from functools import cached_property
from itertools import dropwhile, takewhile

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.queries import tariff_today
from trunkline.core.money import ZERO, trimmed
from trunkline.core.periods import Span
from trunkline.offers.interconnect.rules.trunk_usage import (
    TrunkUsage,
    TrunkUsageInput,
    required_circuits,
    trunk_usage,
)
from trunkline.orders.models import Service
from trunkline.web.charts import BLUE, BarChart, Series

MONTHS_SHOWN = 12


class Utilisation:
    def __init__(self, service: Service) -> None:
        self.tariff = tariff_today(service.agreement)
        self.circuits: int = service.latest_version.specification["voice_circuits"]
        over = service.traffic_months.filter(
            first_day__lt=Span.period_of(service.agreement.today).first
        )
        latest_first = dropwhile(lambda month: month.erlangs is None, over[:MONTHS_SHOWN])
        # A month without records is not a quiet one, so the series stops there.
        measured = takewhile(lambda month: month.erlangs is not None, latest_first)
        self.erlangs = {
            month.first_day: trimmed(month.erlangs or ZERO, keep=2)
            for month in reversed(list(measured))
        }

    @cached_property
    def verdict(self) -> TrunkUsage | None:
        if not (self.erlangs and self.circuits):
            return None
        return trunk_usage(
            TrunkUsageInput(circuits=self.circuits, monthly_erlangs=list(self.erlangs.values())),
            self.tariff,
        )

    @property
    def chart(self) -> BarChart:
        used = [
            Decimal(100 * required_circuits(each, self.tariff)) / self.circuits
            for each in self.erlangs.values()
        ]
        return BarChart(
            _("Circuits required, in percent of today's"),
            [f"{month:%m/%y}" for month in self.erlangs],
            [Series(_("Erlang B on each month's ADPH"), BLUE, used)],
            marks=[
                self.tariff.value("utilisation", row, "percent")
                for row in ("reduction", "expansion")
            ],
        )
