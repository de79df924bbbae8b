"""The GTR and the yearly availability of a line, for `sla` to keep."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.choices import Sla
from trunkline.offers.fibre.rules import repair, year
from trunkline.offers.fibre.rules.hours import outside_night_window
from trunkline.offers.fibre.rules.wrong_tickets import WrongTicketsInput, wrong_tickets
from trunkline.offers.fibre.schemas.stored import LineSpecification
from trunkline.orders.models import ServiceVersion
from trunkline.sla.clocks import Availability, RepairClock, RepairTarget
from trunkline.sla.tickets.terms import FaultCause, RepairTerms, StopReason

STT_REMOTE, STT_ON_SITE = "stt_remote", "stt_on_site"
WAITING = "waiting"


def _sla(version: ServiceVersion) -> Sla:
    ordered = LineSpecification.model_validate(version.specification).ordered
    return Sla.PLUS if ordered.sla_plus else Sla.STANDARD


def _works_notice(interrupts: bool, tariff: Tariff) -> int:
    return tariff.limit("works_notice_days" if interrupts else "harmless_works_notice_days")


class LineRepairTerms(RepairTerms):
    works_notice: Callable[[bool, Tariff], int] | None = staticmethod(_works_notice)
    # STT are charged by the month, not by the ticket, so none is a wasted visit here.
    causes: Mapping[str, FaultCause] = {
        "ret": FaultCause(
            _("RET: a fault of the provider's"), "Art. 10.2", earns_penalty=True, is_downtime=True
        ),
        "force_majeure": FaultCause(_("Force majeure"), "Art. 11.3"),
        "planned_works": FaultCause(_("Planned works"), "Art. 10.8", falls_on_reopening=True),
        STT_REMOTE: FaultCause(
            _("STT: no fault of the provider's, without a visit"),
            "Art. 10.6",
            falls_on_reopening=True,
        ),
        STT_ON_SITE: FaultCause(
            _("STT: no fault of the provider's, after a visit"),
            "Art. 10.6",
            is_visit_charged_later=True,
            falls_on_reopening=True,
        ),
        "err": FaultCause(_("ERR: not in the agreed form"), "Art. 10.2", falls_on_reopening=True),
    }
    stop_reasons: Mapping[str, StopReason] = {
        WAITING: StopReason(_("Waiting for the customer"), "Art. 11.2"),
        "planned_works": StopReason(_("Planned works"), "Art. 10.8"),
    }
    stop_while_confirming = WAITING

    def outside_works_window(self, works: Interval, tariff: Tariff) -> Phrase | None:
        return outside_night_window(works, tariff)

    def target(self, version: ServiceVersion, starts_at: datetime, tariff: Tariff) -> RepairTarget:
        return repair.gtr(_sla(version), tariff)

    def repair_penalty(
        self,
        version: ServiceVersion,
        clock: RepairClock,
        until: datetime,
        fee: Decimal,
        tariff: Tariff,
    ) -> Figure:
        return repair.long_outage(_sla(version), clock.counted(until), fee, tariff)

    def wasted_visit(self, tariff: Tariff) -> Figure:
        one_visit = wrong_tickets(WrongTicketsInput(tickets=1, on_site=1), tariff)
        return Figure(amount=one_visit.fee, steps=one_visit.steps)

    def starts_new_year(self, old: ServiceVersion, new: ServiceVersion) -> bool:
        """Each SLA counts other hours (article 11.2.2). The cap is still the calendar year's."""
        return _sla(old) is not _sla(new)

    def availability(
        self,
        version: ServiceVersion,
        days: Span,
        outages: Sequence[Interval],
        fee: Decimal,
        tariff: Tariff,
        /,
    ) -> Availability:
        return year.measure_year(_sla(version), days, outages, fee, tariff)

    def yearly_cap(self, version: ServiceVersion, tariff: Tariff) -> Decimal:
        return year.yearly_cap(_sla(version), version.penalty_base, tariff)
