"""What a correction would change. It is made, compared with how things were, and rolled back."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Q, Sum

from trunkline.accounts.models import Agreement
from trunkline.activity.jobs import with_its_jobs
from trunkline.billing.drafting.unbilled import Horizon, unbilled_lines
from trunkline.billing.models import Account, Charge, Fee
from trunkline.core.money import ZERO, rounded, total
from trunkline.core.periods import Span, fee_for_span
from trunkline.core.phrases import Money, Phrase
from trunkline.orders.models import Order, Service, ServiceVersion, Status

MOST_OF_A_KIND = 20


class Watched(NamedTuple):
    """One kind of thing that a correction can change.

    `read` gives the state of each under some agreements. `describe` words one that has changed,
    from its key and its states before and after; None stands for one that is not there.
    """

    read: Callable[[Sequence[Agreement]], Mapping[Any, Any]]
    describe: Callable[[Agreement, Any, Any, Any], Iterable[Phrase]]


def effects_of(subject: Order | Service, correct: Callable[[], None]) -> list[Phrase]:
    agreement, agreements = subject.agreement, _agreements_of(subject)
    with transaction.atomic():
        kinds = [*WATCHED, _NEXT_RUN]
        before = [each.read(agreements) for each in kinds]
        with_its_jobs(correct)
        agreements = _agreements_of(subject, agreements)
        effects: list[Phrase] = []
        for kind, old in zip(kinds, before, strict=True):
            new = kind.read(agreements)
            changed = [key for key in sorted({*old, *new}) if old.get(key) != new.get(key)]
            for key in changed[:MOST_OF_A_KIND]:
                effects += kind.describe(agreement, key, old.get(key), new.get(key))
            if more := len(changed[MOST_OF_A_KIND:]):
                effects.append(Phrase("Further changes of this kind: {count}.", count=more))
        transaction.set_rollback(True)
    return effects or [Phrase("It changes no fee, penalty, term or invoice.")]


def _agreements_of(subject: Order | Service, known: Sequence[Agreement] = ()) -> list[Agreement]:
    """The customer's for this offer, and those of whoever else has had the services."""
    own = subject.agreement
    versions = ServiceVersion.objects.filter(
        Q(service=subject)
        if isinstance(subject, Service)
        else Q(service__order_items__order=subject)
    )
    theirs = Q(customer=own.customer_id, provider=own.provider_id, offer_key=own.offer_key)
    others = Q(pk__in=versions.values("agreement")) | Q(pk__in=[each.pk for each in known])
    return list(Agreement.objects.filter(theirs | others))


def change_of(what: object, before: object, after: object) -> Phrase:
    return Phrase(
        "{field}: {old} → {new}",
        field=what,
        old="—" if before is None else before,
        new="—" if after is None else after,
    )


def amounts(agreement: Agreement, *values: Decimal | None) -> Iterator[Money]:
    currency = agreement.offer.currency
    return (Money(rounded(value or ZERO, currency), currency) for value in values)


def _of(reference: str, what: Phrase) -> Phrase:
    return Phrase("{what}", what=[reference, what])


# Terms


def _read_orders(agreements: Sequence[Agreement]) -> dict[str, Any]:
    orders = Order.objects.filter(agreement__in=agreements).exclude(placed_at=None)
    return {row[0]: row[1:] for row in orders.values_list("reference", "status", "due_on")}


def _describe_order(_agreement: Agreement, name: str, old: Any, new: Any) -> Iterator[Phrase]:
    if old and old[0] != new[0]:
        yield change_of(name, Status(old[0]).label, Status(new[0]).label)
    if old and old[1] != new[1]:
        yield change_of(_of(name, Phrase("due date")), old[1], new[1])


_TERMS = {
    "started_on": Phrase("first day"),
    "ended_on": Phrase("last day"),
    "committed_until": Phrase("end of the term"),
    "agreement__reference": Phrase("contract"),
}


def _read_services(agreements: Sequence[Agreement]) -> dict[str, Any]:
    rows = Service.objects.filter(agreement__in=agreements).values_list("reference", *_TERMS)
    return {row[0]: row[1:] for row in rows}


def _describe_service(_agreement: Agreement, name: str, old: Any, new: Any) -> Iterator[Phrase]:
    if new[1] and new[1] < new[0]:
        yield Phrase("{service} becomes void.", service=name)
    elif old:
        for what, before, after in zip(_TERMS.values(), old, new, strict=True):
            if before != after:
                yield change_of(_of(name, what), before, after)


# Fees and charges


def _read_fees(agreements: Sequence[Agreement]) -> dict[tuple[str, str], Any]:
    found = defaultdict(list)
    fees = Fee.objects.filter(account__agreement__in=agreements).order_by("starts_on", "key")
    names = ("item_reference", "account__agreement__reference", "monthly", "starts_on", "ends_on")
    for item, contract, monthly, first, last in fees.values_list(*names):
        found[item, contract].append((monthly, Span(first, last or date.max)))
    return found


def _describe_fees(agreement: Agreement, key: Any, old: Any, new: Any) -> Iterator[Phrase]:
    """Over the months that differ, up to the end of this one."""
    old, new, currency = old or [], new or [], agreement.offer.currency
    first = min(days.first for _monthly, days in (*old, *new))

    def owed(fees: Any, month: Span) -> Decimal:
        return total(
            rounded(fee_for_span(fee, days.overlap(month)), currency) for fee, days in fees
        )

    months = Span(first, max(first, agreement.today)).months()
    if differing := [month for month in months if owed(old, month) != owed(new, month)]:
        days = Span(differing[0].first, differing[-1].last)
        what = Phrase(
            "fees from {first} to {last} under {contract}",
            first=days.first,
            last=days.last,
            contract=key[1],
        )
        sums = (total(owed(fees, month) for month in days.months()) for fees in (old, new))
        yield change_of(_of(key[0], what), *amounts(agreement, *sums))


def _read_charges(agreements: Sequence[Agreement]) -> dict[str, Decimal]:
    charges = Charge.objects.filter(account__agreement__in=agreements).order_by()
    sums = charges.values_list("source").annotate(Sum("amount"))
    return {source: amount for source, amount in sums if amount}


def _describe_charge(agreement: Agreement, source: str, old: Any, new: Any) -> Iterator[Phrase]:
    charge = Charge.objects.filter(source=source).latest("pk")
    yield change_of(_of(charge.item_reference, charge.description), *amounts(agreement, old, new))


def _read_next_run(agreements: Sequence[Agreement]) -> dict[str, Decimal]:
    found: dict[str, Decimal] = defaultdict(Decimal)
    for account in Account.objects.filter(agreement__in=agreements).select_related("agreement"):
        horizon = Horizon.on(account.agreement.today, account.agreement)
        lines = (line for invoice in unbilled_lines(account, horizon) for line in invoice)
        found[account.agreement.reference] += total(line.amount for line in lines)
    return {contract: amount for contract, amount in found.items() if amount}


def _describe_next_run(agreement: Agreement, contract: str, old: Any, new: Any) -> Iterator[Phrase]:
    more = (new or ZERO) - (old or ZERO)
    (amount,) = amounts(agreement, abs(more))
    yield (
        Phrase(
            "Issued invoices stay as they are. The next run bills {amount} more under {contract},"
            " before VAT.",
            amount=amount,
            contract=contract,
        )
        if more > 0
        else Phrase(
            "Issued invoices stay as they are. The next run bills {amount} less under {contract},"
            " before VAT, or credits it.",
            amount=amount,
            contract=contract,
        )
    )


# Higher packages add their own.
WATCHED = [
    Watched(_read_orders, _describe_order),
    Watched(_read_services, _describe_service),
    Watched(_read_fees, _describe_fees),
    Watched(_read_charges, _describe_charge),
]
_NEXT_RUN = Watched(_read_next_run, _describe_next_run)
