"""Billing runs that are cut short, or that meet each other."""

import pytest

from tests.faults import work
from tests.faults.seed import CUSTOMERS
from tests.support.servers import wait_for

# One for each leased line, and one for the operator's subscriptions.
INVOICES = CUSTOMERS + 1
WORKER_WITHOUT_THE_LOCK = """
from django.core.management import call_command
from trunkline.infrastructure.models import Counter
Counter.objects.select_for_update = Counter.objects.all
call_command("work", "bulk")
"""


def check_numbers(site):
    numbers = [number for (number,) in site.sql("SELECT reference FROM billing_document")]
    assert sorted(numbers) == [f"SEL-INV-2026-{n:05}" for n in range(1, INVOICES + 1)]


def swap_first_two_numbers(site, table):
    with site.connect() as database:
        # Or the triggers that guard issued invoices would refuse.
        database.execute("SET session_replication_role = replica")
        for old, new in [(1, 0), (2, 1), (0, 2)]:
            database.execute(
                f"UPDATE {table} SET reference = %s WHERE reference = %s",
                [f"SEL-INV-2026-{new:05}", f"SEL-INV-2026-{old:05}"],
            )


def test_a_worker_is_killed_in_the_middle_of_a_billing_run(site, recovers):
    # By then the third invoice has its number.
    with site.gate("INSERT ON billing_document", after=2) as stuck:
        workers = site.start_workers()
        site.run("bill", "--provider", "SEL", "--no-wait")
        stuck()
        site.kill(workers)
    assert site.count("billing_document") == 2
    site.start_workers()
    recovers(work.billing)
    check_numbers(site)


def test_two_billing_runs_at_once_of_which_one_is_killed(site, recovers):
    with site.gate("INSERT ON billing_document", after=2) as stuck:
        first, second = (site.start("bill", "--provider", "SEL") for _run in range(2))
        stuck(2)
        site.kill(first)
        site.start_workers()
    site.finish(second)
    recovers(work.billing, but_for=["billing.BillingRun", "billing.RunStep"])
    check_numbers(site)


def test_outcomes_may_differ_in_who_got_which_number_but_not_in_who_was_told(site):
    work.billing(site)
    outcome = site.outcome()
    swap_first_two_numbers(site, "billing_document")
    swap_first_two_numbers(site, "billing_openitem")
    changed = {table for table, rows in site.outcome().items() if rows != outcome[table]}
    assert changed == {"activity.Notification"}
    swap_first_two_numbers(site, "activity_notification")
    assert site.outcome() == outcome


@pytest.mark.parametrize("has_lock", [True, False])
def test_the_numbering_holds_only_with_its_lock(site, has_lock):
    # Two processes are made to reach for the third number together.
    with site.gate("UPDATE ON core_counter", after=2, when="NEW.series ~ 'INV'") as stuck:
        if has_lock:
            site.start_workers("bulk")
        else:
            site.start("shell", "-c", WORKER_WITHOUT_THE_LOCK)
        site.run("bill", "--provider", "SEL", "--no-wait")
        stuck(2)
    wait_for(lambda: not site.count("billing_runstep WHERE status = 'waiting'"))
    if has_lock:
        check_numbers(site)
    else:
        with pytest.raises(AssertionError):
            check_numbers(site)
        assert site.count("billing_runstep WHERE reason ~ 'duplicate key.*reference'")
