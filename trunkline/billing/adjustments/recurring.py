"""What a monthly or yearly charge comes to, worked out whole from its terms.

It is an item of its own on invoices, so a change of its service's fees never touches it.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from fractions import Fraction
from itertools import count

from django.db.models import Max, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.models.agreements import LAST_DAY_WATCHERS
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe, unschedule
from trunkline.billing.charges.fees import FeeTerms, follow_terms
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.billing.differences.derivations import DERIVATIONS, Derivation
from trunkline.billing.models import Adjustment, Charge
from trunkline.core.calendars import start_of
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.money import ZERO, rounded
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock

# From higher packages: for a reference, the runs of days on which an agreement had that service.
HELD_DAYS: list[Callable[[Agreement, str], list[Span]]] = []


class ChargeYearBegan(Event, frozen=True):
    adjustment_id: int


def days_held(agreement: Agreement, item_reference: str) -> list[Span]:
    """Those on which a charge can run. Without a reference, they are the agreement's own."""
    last = agreement.ends_on or date.max
    if not item_reference:
        return [Span(agreement.starts_on, last)]
    held = (span for find in HELD_DAYS for span in find(agreement, item_reference))
    return [Span(span.first, min(span.last, last)) for span in held if span.first <= last]


def settle(charge: Adjustment, *, years_until: date | None = None) -> None:
    """Save it, and make the books follow. The caller holds its account's lock."""
    runs = days_held(charge.agreement, charge.item_reference)
    # Its service's delivery may since have been corrected to a later day.
    first = max([charge.first_day, *(span.first for span in runs[:1] if charge.item_reference)])
    held = next((span for span in runs if span.first <= first <= span.last), None)
    last = held.last if held else charge.first_day - DAY
    charge.cut_off_on = last if last < (charge.last_day or date.max) else None
    charge.save()
    days = Span(first, min(last, charge.last_day or date.max))
    if charge.status == Adjustment.Status.WITHDRAWN:
        days = Span(charge.first_day, charge.first_day - DAY)
    if charge.kind == Adjustment.Kind.MONTHLY:
        _set_fee(charge, days, item_since=held.first if held else charge.first_day)
    else:
        _post_years(charge, days, years_until or charge.agreement.today)


def recurring_charges(**which: object) -> QuerySet[Adjustment]:
    return Adjustment.objects.filter(
        kind__in=Adjustment.RECURRING, status=Adjustment.Status.STANDING, **which
    ).order_by("pk")


def follow_holder(**which: object) -> None:
    """After a service or an agreement has ended, gone on or changed hands."""
    for charge in recurring_charges(**which):
        lock(charge.account)
        charge.refresh_from_db()
        former = charge.cut_off_on
        settle(charge)
        if charge.cut_off_on != former:
            sentence = charge.ending or Phrase("It no longer ends early.")
            timeline.record(charge, SYSTEM, sentence)


def _item(charge: Adjustment) -> BilledItem:
    heading = charge.label
    if charge.item_reference:
        heading = Phrase("{kind} for {service}", kind=heading, service=charge.item_reference)
    return BilledItem(charge.agreement, charge.reference, heading, None)


def _set_fee(charge: Adjustment, days: Span, item_since: date) -> None:
    item = _item(charge)
    line = PriceLine(
        key="agreed",
        label=Phrase.of(charge.description),
        recurrence="monthly",
        amount=charge.amount or ZERO,
        steps=[charge.grounds],
    )
    earlier = charge.account.fees.filter(item_reference=charge.reference)
    since = min([days.first, *earlier.values_list("starts_on", flat=True)])
    # A later entry for the same day takes the place of an earlier one.
    lines_from: dict[date, list[PriceLine]] = {since: []}
    if days.days:
        lines_from[days.first] = [line]
        if days.last < date.max:
            lines_from[days.last + DAY] = []
    terms = [FeeTerms(item, lines, day) for day, lines in lines_from.items()]
    follow_terms(terms, item_since=item_since)


def _years(first_day: date) -> Iterator[Span]:
    begins = first_day
    for number in count(1):
        yield (year := Span(begins, term_end(first_day, 12 * number)))
        begins = year.last + DAY


def _post_years(charge: Adjustment, days: Span, until: date) -> None:
    """Each is owed on its first day. One that was charged and is no longer owed is taken back."""
    nothing = Figure(amount=ZERO, steps=[Phrase("Nothing is owed for this now.")])
    last_days: dict[date, date] = {}
    posted = Charge.objects.filter(item_reference=charge.reference).order_by("pk")
    owed = {each.occurred_on: (each.description, nothing) for each in posted}
    unschedule(alarm := f"yearly-charge:{charge.pk}")
    for year in _years(days.first):
        if year.first > days.last:
            break
        if year.first > max(until, days.first):
            at = start_of(year.first, charge.agreement.zone)
            schedule(ChargeYearBegan(adjustment_id=charge.pk), at=at, key=alarm)
            break
        owed[year.first] = _for_year(charge, year, served := year.overlap(days))
        last_days[year.first] = served.last
    for day, (description, figure) in owed.items():
        post_charge(
            item=_item(charge),
            source=f"{charge}:{day}",
            description=description,
            figure=figure,
            occurred_on=day,
            covers_to=last_days.get(day),
        )


def _for_year(charge: Adjustment, year: Span, served: Span) -> tuple[Phrase, Figure]:
    fee = rounded(charge.amount or ZERO, charge.currency)
    owed, steps = (
        rounded(Fraction(fee) * served.days / year.days, charge.currency),
        [charge.grounds],
    )
    if served != year:
        steps.append(
            Phrase(
                "Pro rata: {fee} × {days} / {month_days} days = {owed}.",
                fee=fee,
                days=served.days,
                month_days=year.days,
                owed=owed,
            )
        )
    description = Phrase(
        "{text}, from {first} to {last}",
        text=charge.description,
        first=year.first,
        last=served.last,
    )
    return description, Figure(amount=owed, steps=steps)


@subscribe(ChargeYearBegan, _("Charge for a further year"), name="billing.charge_year")
def charge_year(event: ChargeYearBegan) -> None:
    follow_holder(pk=event.adjustment_id)


def _follow_last_day(agreement: Agreement, former: date | None) -> None:
    follow_holder(agreement=agreement)


def _yearly() -> Iterable[int]:
    return Adjustment.objects.filter(kind=Adjustment.Kind.YEARLY).values_list("pk", flat=True)


def _settle_posted_years(adjustment_id: int) -> None:
    """A later year is left to its job."""
    charge = Adjustment.objects.get(pk=adjustment_id)
    lock(charge.account)
    charge.refresh_from_db()
    posted = Charge.objects.filter(item_reference=charge.reference)
    latest = posted.aggregate(day=Max("occurred_on"))["day"] or charge.first_day
    settle(charge, years_until=min(latest, charge.agreement.today))


LAST_DAY_WATCHERS.append(_follow_last_day)
DERIVATIONS.register("billing.yearly_charges", Derivation(_yearly, _settle_posted_years))
