from functools import partial

from django.db import OperationalError, transaction

from tests.support.reading import at_once
from trunkline.accounts.access import SYSTEM
from trunkline.billing.documents import issuing
from trunkline.billing.models import Document, Line
from trunkline.billing.runs.operations import run_billing, start_billing, take_step


def numbers():
    return sorted(Document.objects.values_list("reference", flat=True))


def series(count):
    return [f"SEL-INV-2026-{number:05}" for number in range(1, count + 1)]


def accounts_that_owe(world, books, count):
    for number in range(count):
        payer = type(world.customer).objects.get(pk=world.customer.pk)
        payer.pk, payer.name = None, f"Payer {number}"
        payer.save()
        books.charge("10.00", payer=payer)


def test_twenty_invoices_issued_in_parallel(threaded_world, threaded_books):
    accounts_that_owe(threaded_world, threaded_books, 20)
    run = start_billing(actor=SYSTEM, provider=threaded_world.provider)
    at_once(*(partial(take_step, step.pk) for step in run.steps.all()))
    assert numbers() == series(20)


def test_two_runs_at_once_of_which_one_is_aborted(threaded_world, threaded_books, monkeypatch):
    accounts_that_owe(threaded_world, threaded_books, 6)
    publish, failures = issuing.publish, [OperationalError("Power cut")]

    def fail_once_after_taking_a_number(event):
        if Document.objects.count() == 3 and failures:
            raise failures.pop()
        publish(event)

    monkeypatch.setattr(issuing, "publish", fail_once_after_taking_a_number)
    run = partial(run_billing, actor=SYSTEM, provider=threaded_world.provider)
    assert [isinstance(result, OperationalError) for result in at_once(run, run)].count(True) == 1
    assert numbers() == series(6)
    assert Line.objects.count() == 6


def test_a_discarded_draft_leaves_no_gap(world, books):
    books.charge("10.00")
    with transaction.atomic():
        run_billing(actor=world.staff, provider=world.provider)
        transaction.set_rollback(True)
    world.bill("2026-03-02 10:00")
    assert numbers() == series(1)


def test_each_year_starts_again_at_one(world, books):
    books.fee("10.00", "2026-11-01")
    world.bill("2026-12-31 23:30")
    world.bill("2027-01-01 00:30")
    assert numbers() == ["SEL-INV-2026-00001", "SEL-INV-2027-00001"]
