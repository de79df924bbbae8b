"""An offer's terms for how fast a service is repaired, and how much of a year it works."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Protocol

from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.orders.models import Service, ServiceVersion
from trunkline.sla.clocks import Availability, RepairClock, RepairTarget


@dataclass(frozen=True)
class FaultCause:
    """What a fault was found to be, and what follows from that.

    `stop` names a reason to stop the clock that this diagnosis brings with it. A finding that
    `falls_on_reopening`, as a wasted visit's always does, is disproved by a fault that persists.
    """

    label: StrOrPromise
    clause: str
    earns_penalty: bool = False
    is_downtime: bool = False
    is_wasted_visit: bool = False
    needs_agreed_time: bool = False
    stop: str = ""
    falls_on_reopening: bool = False
    # The offer charges for the visit itself, after the month, at the list of that month's end.
    is_visit_charged_later: bool = False


@dataclass(frozen=True)
class StopReason:
    """A reason to stop the repair clock. A stop pauses the clock, and is not downtime.

    One that `restarts` it gives the whole time anew, and takes the fault out of availability.
    """

    label: StrOrPromise
    clause: str
    restarts: bool = False


class RepairTerms(Protocol):
    """An offer's terms for repairs and availability. Subclass it for the defaults."""

    causes: Mapping[str, FaultCause]
    stop_reasons: Mapping[str, StopReason] = {}
    # The stop reason for the time between a restoration and a reopening; empty if that counts.
    stop_while_confirming: str = ""
    # The days of notice for works that interrupt service or do not; None if the offer has none.
    works_notice: Callable[[bool, Tariff], int] | None = None

    def takes_faults(self, version: ServiceVersion) -> bool:
        return True

    def severities(self, tariff: Tariff) -> Mapping[str, StrOrPromise]:
        """By key, the gravest first. If there are any, each fault is reported with one."""
        return {}

    def for_severity(self, severity: str) -> "RepairTerms":
        """The terms by which a fault of that severity is judged."""
        return self

    def outside_works_window(self, works: Interval, tariff: Tariff) -> Phrase | None:
        """If the offer sets hours aside for works and these are not within them, says so."""
        return None

    def target(
        self, version: ServiceVersion, starts_at: datetime, tariff: Tariff
    ) -> RepairTarget: ...

    def monthly_fee(self, version: ServiceVersion, day: date) -> Figure:
        """The fee of which a repair or availability penalty is a share."""
        return Figure(amount=version.penalty_base, steps=[])

    def repair_penalty(
        self,
        version: ServiceVersion,
        clock: RepairClock,
        until: datetime,
        fee: Decimal,
        tariff: Tariff,
    ) -> Figure: ...

    def wasted_visit(self, tariff: Tariff) -> Figure | None:
        """What a visit that finds no fault of the provider's costs, if anything."""
        return None

    def year_from(self, first_day: date) -> Span:
        """The year that is measured for a service in use from that day."""
        return Span.period_of(first_day, 12)

    def period_from(self, version: ServiceVersion, first_day: date) -> Span:
        """In place of that year, for an offer that measures by the month, or by the version."""
        return self.year_from(first_day)

    def starts_new_year(self, old: ServiceVersion, new: ServiceVersion) -> bool:
        """It must, if it alters how downtime is counted or what is guaranteed."""
        return False

    def guarantees_availability(self, version: ServiceVersion) -> bool:
        return True

    def relies_on(self, service: Service) -> Sequence[Service]:
        """The services whose downtime is also this one's."""
        return ()

    def carries(self, service: Service) -> Sequence[Service]:
        """The services that rely on this one."""
        return ()

    def availability(
        self,
        version: ServiceVersion,
        year: Span,
        outages: Sequence[Interval],
        fee: Decimal,
        tariff: Tariff,
        /,
    ) -> Availability: ...

    def yearly_cap(self, version: ServiceVersion, tariff: Tariff) -> Decimal | None:
        """On a year's repair and availability penalties together."""
        return None

    def cap_period(self, version: ServiceVersion, day: date, measured: Span) -> Span:
        """The days whose penalties share that cap with one that arose on `day`."""
        return measured

    def claim_until(self, day: date, tariff: Tariff) -> date | None:
        """From the day of the fault, or the last of the year."""
        return None


REPAIR_TERMS = Registry[RepairTerms]()
