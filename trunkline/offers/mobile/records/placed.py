"""A period's records with all that decides their tariff line, as something to select from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from trunkline.accounts.models import Agreement
from trunkline.catalog.queries import published, tariffs_by_day
from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, Span
from trunkline.offers.mobile.choices import RecordType, TariffLine, Unplaced, Zone
from trunkline.offers.mobile.models import Destination, FleetPeriod
from trunkline.offers.mobile.product_keys import OFFER_KEY
from trunkline.offers.mobile.records.numbers import TELLING_DIGITS, place_of
from trunkline.offers.mobile.records.stretches import (
    Stretch,
    load_cards,
    stretches_of_others,
    unix_start_of,
)
from trunkline.offers.mobile.rules.placing import area_of, tariff_line
from trunkline.usage.engine import Engine, literal
from trunkline.usage.models import Side
from trunkline.usage.store import records_during


@dataclass(frozen=True)
class Placer:
    """Finds the tariff line of each usage record.

    An era is a run of days within one month and one price list.
    """

    engine: Engine
    agreement: Agreement
    period: Span

    @cached_property
    def tariff_on(self) -> Callable[[date], Tariff]:
        return tariffs_by_day(OFFER_KEY, self.agreement.provider_id)

    @cached_property
    def eras(self) -> list[date]:
        lists = published(OFFER_KEY, self.agreement.provider_id).filter(
            valid_from__range=(self.period.first, self.period.last)
        )
        return sorted(
            {
                *(month.first for month in self.period.months()),
                *filter(None, lists.values_list("valid_from", flat=True)),
            }
        )

    def records(self, stretches: Sequence[Stretch], *, only_theirs: bool = False) -> str | None:
        """Beside its own fields, each has `stretch`, `era`, `place` and `is_own`."""
        stored = records_during(
            self.agreement, Side.PROVIDER, self.agreement.offer.region.whole_days(self.period)
        )
        if stored is None:
            return None
        load_cards(self.engine, stretches, self.agreement.zone)
        if only_theirs:
            stored = f"(SELECT * FROM {stored} WHERE sim IN (SELECT card FROM cards))"
        own = [
            *(() if only_theirs else stretches),
            *stretches_of_others(self.agreement, self.period, only_theirs),
        ]
        self.engine.table(
            "own",
            "card VARCHAR, first BIGINT, last BIGINT",
            [(each.sim["number"][1:], *self._seconds(each.days)) for each in own],
        )
        shape = f"left(other, {TELLING_DIGITS})", "strlen(other)"
        shapes = self.engine.rows(
            f"SELECT DISTINCT {', '.join(shape)} FROM {stored} WHERE other <> ''"
        )
        self.engine.table(
            "places",
            "beginning VARCHAR, size BIGINT, place VARCHAR",
            [(*each, place) for each in shapes if (place := place_of(*each))],
        )
        era = " + ".join(
            ["0", *(f"(start >= {self._start_of(day)})::TINYINT" for day in self.eras[1:])]
        )
        return f"""(SELECT record.*, cards.stretch, {era} AS era,
                {self._place()} AS place, own.card IS NOT NULL AS is_own
            FROM {stored} AS record
            LEFT JOIN cards ON cards.card = sim AND start >= cards.first AND start < cards.last
            LEFT JOIN own ON own.card = other AND start >= own.first AND start < own.last
            LEFT JOIN places ON beginning = {shape[0]} AND size = {shape[1]})"""

    def line_of(
        self, era: int, kind: int, visited: str, place: str, is_own: bool
    ) -> TariffLine | Unplaced | None:
        tariff = self.tariff_on(self.eras[era])
        other = Zone(place) if place in Zone.values else area_of(place, tariff) if place else None
        return tariff_line(
            RecordType(kind), area_of(visited, tariff) if visited else None, other, is_own
        )

    def _place(self) -> str:
        """A closed period keeps the destinations of its time. Later ones fill only its gaps."""
        today = list(Destination.offered_under(self.agreement))
        closed = FleetPeriod.objects.filter(
            agreement=self.agreement, first_day=self.period.first, status=FleetPeriod.Status.CLOSED
        )
        if not (edits := list(closed.values_list("last_destination_edit", flat=True))):
            return f"coalesce({_zone_among(today)}, place, '')"
        last_edit = edits[0]
        if last_edit is None:
            # The first release did not note it.
            last_edit = Destination.last_edit(start_of(self.period.last + DAY, self.agreement.zone))
        then = Destination.listed_after(self.agreement.provider_id, last_edit)
        return f"coalesce({_zone_among(then)}, place, {_zone_among(today)}, '')"

    def _seconds(self, days: Span) -> tuple[int, int]:
        return self._start_of(days.first), self._start_of(days.last + DAY)

    def _start_of(self, day: date) -> int:
        return unix_start_of(day, self.agreement.zone)


def _zone_among(destinations: Sequence[Destination]) -> str:
    cases = " ".join(
        f"WHEN prefix(other, {literal(each.prefix)}) THEN {literal(each.zone)}"
        for each in sorted(destinations, key=lambda each: -len(each.prefix))
    )
    return f"CASE {cases} END" if cases else "NULL"
