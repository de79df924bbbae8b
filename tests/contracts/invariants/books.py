"""Charges, discounts and payments reach the ledger once."""

from collections import Counter
from datetime import date
from decimal import Decimal

from tests.contracts.invariants.records import DAY, invoice_lines, period_start
from trunkline.accounts.models import Provider
from trunkline.billing.ledger.journal import journal_rows
from trunkline.billing.models import Adjustment, Charge, Document, Fee, OpenItem, Payment
from trunkline.billing.verifying.operations import faults
from trunkline.core.periods import Span

CENT = Decimal("0.01")


def verify_is_clean(contract):
    found = next(faults(), None)
    assert not found, f"verify says: {found}"


def each_charge_is_billed_once(contract):
    closed = period_start(contract.today, contract.agreement.billing_months) - DAY
    charges = {each.pk: each for each in contract.all(Charge)}
    owed, billed, waived = Counter(), Counter(), Counter()
    for charge in charges.values():
        owed[charge.source] += charge.amount
    for line in invoice_lines(contract):
        if charge := charges.get(line.charge_id or (line.corrects and line.corrects.charge_id)):
            (waived if line.is_granted else billed)[charge.source] += line.amount
    still_open = {each.source for each in charges.values() if each.occurred_on > closed}
    for source in sorted(owed.keys() - still_open):
        stands = billed[source] + waived[source]
        right = owed[source] + waived[source]
        right = max(right, 0) if waived[source] < 0 else right
        assert stands == right, f"{source} is billed {stands}, not {right}"


def a_discount_is_its_share_of_what_stands(contract):
    lines = invoice_lines(contract)
    prepaid = {each.item_reference for each in contract.all(Fee) if each.billed_elsewhere_to}
    for discount in contract.all(Adjustment):
        if discount.kind != "percentage":
            continue
        fees, given, moved_in = Counter(), Counter(), Counter()
        for line in lines:
            if line.adjustment_id == discount.pk:
                given[line.month] -= line.amount
            elif line.fee_id and _covers(discount, line):
                fees[line.month] += line.amount
                if line.item_reference in prepaid:
                    moved_in[line.month, line.item_reference] += line.amount
        # Days that the former system billed got no discount here, so their credit returns none.
        for (month, _item), amount in moved_in.items():
            fees[month] -= min(amount, 0)
        for month in sorted({*fees, *given}):
            share = fees[month] * discount.percent / 100
            assert abs(given[month] - share) <= CENT, (
                f"{discount} gives {given[month]} for {month:%Y-%m}, and its share is {share:.2f}"
            )


def _covers(discount, line):
    return (
        discount.status == "standing"
        and discount.agreement_id == line.document.agreement_id
        and discount.item_reference in ("", line.item_reference)
        and discount.first_day <= line.month <= (discount.last_day or line.month)
    )


def no_transfer_is_booked_twice(contract):
    if not contract.notes.transfers:
        return
    payments = contract.all(Payment)
    undone = {each.reverses_id for each in payments}
    booked = [each for each in payments if each.kind == "received" and each.pk not in undone]
    total = sum(each.amount for each in booked)
    moved = sum(Decimal(amount) for _day, amount in contract.notes.transfers)
    assert total <= moved, f"Payments of {total} are booked, and {moved} came in"
    for payment in payments:
        assert payment.value_on <= contract.today, f"{payment} is booked on {payment.value_on}"


def the_ledger_adds_up(contract):
    issued = sum(Document.objects.values_list("payable", flat=True))
    paid = sum(Payment.objects.values_list("amount", flat=True))
    left = sum(OpenItem.objects.values_list("balance", flat=True))
    assert left == issued - paid, f"{left} is left of {issued} issued and {paid} paid"


def the_journal_agrees_with_the_ledger_and_closed_months_stay(contract):
    provider = Provider.objects.get(pk=contract.world.provider.pk)
    for last_day, rows in contract.notes.closed_journals.items():
        assert list(journal_rows(provider, Span(date.min, last_day))) == rows, f"{last_day} changed"
    sums = Counter()
    for *_about, account, _rate, debit, credit, _currency in list(
        journal_rows(provider, Span(date.min, date.max))
    )[1:]:
        sums[account] += (debit or 0) - (credit or 0)
    moved_in = Payment.objects.filter(kind__in=Payment.MOVED_IN, reversal=None)
    left = sum(OpenItem.objects.values_list("balance", flat=True)) + sum(
        each.amount for each in moved_in
    )
    found = (sums.total(), sums["deferred_revenue"], sums["receivables"])
    assert found == (0, 0, left), f"The journal has {dict(sums)}, and {left} is owed"
