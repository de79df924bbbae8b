"""Whatever is ordered, changed, ended, repriced, billed, credited and paid, the books add up."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from django.db.models import Sum
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.charges.operations import BilledItem, set_fees
from trunkline.billing.documents.operations import credit_in_full, credit_lines
from trunkline.billing.models import Document, OpenItem, Payment
from trunkline.billing.payments.operations import record_payment, reverse_payment
from trunkline.billing.runs.operations import run_billing
from trunkline.billing.verifying.operations import faults
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.models import Service
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS

pytestmark = pytest.mark.both_databases

picks, few_days = st.integers(0, 20), st.integers(0, 45)
amounts = st.decimals("0.01", "3000", places=2)


def pick(rows, number):
    rows = list(rows.order_by("pk"))
    return rows[number % len(rows)] if rows else None


def carrier_in(world, seen):
    class Carrier(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.undo = transaction.atomic()
            self.undo.__enter__()
            world.set_clock("2026-03-02 10:00")

        @property
        def today(self):
            return world.agreement.today

        def wait(self, days):
            world.at((clock.now() + timedelta(days)).isoformat())

        def deliver_late(self, order, days):
            """Recorded only after a run may have billed past its date."""
            day = self.today
            handling.accept(actor=world.staff, order=order)
            self.run(days)
            deliver(actor=world.staff, order=order, delivered_on=day)

        def ask_for(self, product, **answers):
            order = submit(
                actor=world.orderer,
                agreement=world.agreement,
                product=PRODUCTS[f"leased_lines.{product}"],
                answers=answers,
                intent=Intent.ORDER,
            )
            if world.settled(order).status == "received":
                handling.accept(actor=world.staff, order=order)

        @initialize(timing=st.sampled_from(["advance", "arrears"]), months=st.sampled_from([1, 2]))
        def agree(self, timing, months):
            world.change_agreement(
                fee_timing=timing, billing_months=months, credits_without_claim=True
            )
            self.order(0)
            self.run(62)

        @rule(days=few_days)
        def order(self, days):
            self.deliver_late(world.submit(), days)

        @rule(number=picks, days=few_days, wish=st.sampled_from(["add", "add", "end"]))
        def change(self, number, days, wish):
            services, day = [pick(Service.objects, number).reference], self.today + timedelta(days)
            with suppress(Refusal):
                self.ask_for("premiums", services=services, first_day=day, premium_repair=wish)
                seen.add("change")

        @rule(number=picks, days=few_days)
        def leave(self, number, days):
            service, day = pick(Service.objects, number).reference, self.today + timedelta(days)
            with suppress(Refusal):
                self.ask_for("termination", service=service, last_day=day)
                seen.add("exit")

        @rule(monthly=st.none() | amounts, days=st.integers(0, 120))
        def back_date(self, monthly, days):
            """A fee that starts, changes or ends in the past, as any offer may post it."""
            fee = {"key": "fee", "label": Phrase("Fee"), "recurrence": "monthly", "steps": []}
            day = self.today - timedelta(days)
            set_fees(
                item=BilledItem(world.agreement, "X-1", Phrase("Thing"), None),
                lines=[PriceLine(**fee, amount=monthly)] if monthly else [],
                first_day=day,
                item_since=day,
            )

        @rule(price=amounts)
        def reprice(self, price):
            tomorrow = str(self.today + timedelta(1))
            with suppress(Refusal), transaction.atomic():
                world.publish_prices(
                    tomorrow, "monthly_high_1y_up_to_3m", {"2m": {"access": price}}
                )
                seen.add("prices")

        @rule(days=few_days)
        def run(self, days):
            self.wait(days)
            run = run_billing(actor=world.staff, provider=world.provider)
            world.work()
            assert [each.reason for each in run.set_aside if "waits for" not in each.reason] == []
            assert list(faults()) == []

        @rule(number=picks, line=st.integers(1, 3), amount=st.none() | amounts)
        def credit_a_line(self, number, line, amount):
            with suppress(Refusal):
                credit_lines(**self.on_invoice(number), lines=[line], amount=amount)
                seen.add("credit")

        @rule(number=picks, again=st.booleans())
        def credit_all(self, number, again):
            with suppress(Refusal):
                credit_in_full(**self.on_invoice(number), invoice_again=again)
                seen.add("full credit")

        def on_invoice(self, number):
            invoice = pick(Document.objects.filter(kind="invoice"), number)
            return {"actor": world.staff, "document": invoice, "reason": "Why"}

        @rule(percent=st.integers(1, 30), days=few_days)
        def discount(self, percent, days):
            with suppress(Refusal):
                add_adjustment(
                    actor=world.staff,
                    agreement=world.agreement,
                    kind="percentage",
                    description="Off",
                    reason="Why",
                    percent=Decimal(percent),
                    first_day=self.today - timedelta(days),
                )

        @rule(amount=amounts, reverse=st.booleans())
        def pay(self, amount, reverse):
            account = Document.objects.first().account
            payment = record_payment(
                actor=world.staff, account=account, amount=amount, value_on=self.today
            )
            if reverse:
                reverse_payment(actor=world.staff, payment=payment, reason="Why")

        def teardown(self):
            try:
                # The seed follows the source, so each kind of step is also taken for certain.
                self.change(0, 5, "add")
                self.credit_a_line(0, 1, Decimal(1))
                self.credit_all(0, again=False)
                self.leave(1, 45)
                self.reprice(Decimal(300))
                self.run(0)
                before = Document.objects.count()
                self.run(0)
                assert Document.objects.count() == before
                issued, paid, left = (
                    model.objects.aggregate(sum=Sum(field))["sum"] or 0
                    for model, field in (
                        (Document, "payable"),
                        (Payment, "amount"),
                        (OpenItem, "balance"),
                    )
                )
                assert left == issued - paid
            finally:
                transaction.set_rollback(True)
                self.undo.__exit__(None, None, None)

    return Carrier


def test_any_history_keeps_verify_clean_and_ends_with_a_run_that_issues_nothing(world):
    seen = set()
    quick = settings(
        phases=[Phase.generate],
        max_examples=10,
        stateful_step_count=14,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(carrier_in(world, seen), settings=quick)
    assert seen == {"change", "exit", "prices", "credit", "full credit"}
