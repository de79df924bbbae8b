"""A month's billing with a tenth of the services on agreed prices, beside the same without."""

from collections.abc import Iterator
from decimal import Decimal
from time import perf_counter

from django.db import transaction

from benchmarks.carrier.figures import Figure
from trunkline.billing.models import Account, BillingRun, Fee, RunStep
from trunkline.billing.runs.operations import take_step
from trunkline.core.figures import PriceLine, PriceMove
from trunkline.orders.models import AgreedPrice
from trunkline.orders.prices.moves import moved


def measure_agreed_billing() -> Iterator[Figure]:
    """Each account is billed both ways in turn and rolled back, so the machine's drift cancels."""
    seconds, billed, services = {True: 0.0, False: 0.0}, {True: 0, False: 0}, 0
    for number, account in enumerate(Account.objects.select_related("agreement__provider")):
        for is_agreed in (True, False) if number // 2 % 2 else (False, True):
            with transaction.atomic():
                services += _agree_for_a_tenth(account) if is_agreed else 0
                run = BillingRun.objects.create(provider=account.agreement.provider)
                step = RunStep.objects.create(run=run, account=account)
                began = perf_counter()
                take_step(step.pk)
                seconds[is_agreed] += perf_counter() - began
                billed[is_agreed] += int(sum(run.documents.values_list("net", flat=True)))
                transaction.set_rollback(True)
    if not 0 < billed[True] < billed[False]:
        raise SystemExit(f"The agreed prices did not lower what was billed: {billed}.")
    note = f"{services:,} services on agreed prices"
    yield Figure("Billing, a tenth on agreed prices", seconds[True], "s", seconds[False], 1.1, note)


def _agree_for_a_tenth(account: Account) -> int:
    """Their fees become what orders at 10% off would have left."""
    agreement = account.agreement
    price = AgreedPrice.objects.create(
        agreement=agreement,
        provider=agreement.provider,
        offer_key=agreement.offer_key,
        percent_off=Decimal(10),
        first_day=agreement.starts_on,
        reason="Volume",
    )
    source = price.terms_under(agreement).source
    move = PriceMove(layer="agreement", source=source, percent_off=price.percent_off)
    running = account.fees.filter(ends_on=None, monthly__gt=0)
    chosen = sorted(set(running.values_list("item_reference", flat=True)))[::10]
    fees = list(running.filter(item_reference__in=chosen))
    for fee in fees:
        listed = PriceLine(
            key=fee.key,
            label=fee.description,
            recurrence="monthly",
            amount=fee.monthly,
            steps=fee.steps,
        )
        line = moved(listed, move)
        fee.monthly, fee.steps = line.amount, line.steps
    Fee.objects.bulk_update(fees, ["monthly", "steps"])
    return len(chosen)
