"""Workers and beat die, or there are too many of them."""

from tests.faults import work
from tests.faults.seed import CUSTOMERS
from tests.support.servers import wait_for


def test_a_worker_is_killed_in_the_middle_of_a_sweep(site, recovers):
    site.set_clock(work.WHEN_ORDERS_ARE_LATE)
    with site.gate("INSERT ON sla_penalty", after=2) as stuck:
        workers = site.start_workers()
        stuck()
        site.kill(workers)
    assert 0 < site.count("sla_penalty") < CUSTOMERS
    site.start_workers()
    recovers(work.sweeping)
    assert site.count("sla_penalty") == CUSTOMERS


def test_two_beats_and_two_sets_of_workers_run_at_once(site, recovers):
    site.set_clock(work.WHEN_ORDERS_ARE_LATE)
    with site.gate("INSERT ON sla_penalty") as stuck:
        site.start_workers()
        site.start_workers()
        # One set has only two processes for deadlines.
        stuck(3)
    recovers(work.sweeping)
    assert len(site.mails()) == site.count("activity_mail WHERE sent_at IS NOT NULL") > 0


def test_a_worker_is_killed_in_the_middle_of_a_usage_import(site, recovers):
    with site.gate("UPDATE ON usage_usageimport", when="NEW.status = 'done'") as stuck:
        workers = site.start_workers()
        site.start_web()
        upload = work.upload_calls(site).json()
        stuck()
        site.kill(workers)
    assert site.request("GET", upload["url"], "staff").json()["status"] == "waiting"
    site.start_workers()
    recovers(work.importing_calls)
    upload = site.request("GET", upload["url"], "staff").json()
    assert (upload["records"], upload["duplicates"], upload["rejected"]) == (300, 1, 1)


def test_a_worker_is_killed_in_the_middle_of_a_spreadsheet_import(site, recovers):
    before = site.count("accounts_customer")
    with site.gate("INSERT ON accounts_agreement", after=work.NEW_CUSTOMERS // 2) as stuck:
        workers = site.start_workers()
        site.start_web()
        work.upload_customers(site)
        stuck()
        site.kill(workers)
    assert site.count("accounts_customer") == before
    site.start_workers()
    recovers(work.importing_customers)
    assert site.count("accounts_customer") == before + work.NEW_CUSTOMERS


def test_readiness_notices_a_dead_worker_and_a_dead_beat(site):
    site.start_workers("deadlines", "messages")
    bulk, beat = site.start_workers("bulk"), site.start_workers("beat")
    site.start_web()
    wait_for(lambda: not site.failing_checks())
    site.kill(bulk)
    wait_for(lambda: site.failing_checks() == {"bulk_worker"})
    site.kill(beat)
    wait_for(lambda: site.failing_checks() == {"bulk_worker", "beat"})
    site.start_workers("bulk", "beat")
    wait_for(lambda: not site.failing_checks())


def test_a_stuck_import_delays_neither_deadlines_nor_mail(site):
    with site.gate("UPDATE ON usage_usageimport") as stuck:
        site.start_workers()
        site.start_web()
        for _process in range(2):
            work.upload_calls(site)
        stuck(2)
        order = work.place_order(site)
        wait_for(lambda: site.request("GET", order["url"], "orderer").json()["due_on"])
        wait_for(lambda: any(b"order-form.pdf" in mail for mail in site.mails()))
        wait_for(lambda: not site.failing_checks())
