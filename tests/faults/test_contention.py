"""One piece of work gets in the way of another, or the database has no room left."""

from concurrent.futures import ThreadPoolExecutor

from tests.faults import work
from tests.faults.seed import CUSTOMERS
from tests.support.servers import wait_for

BACKLOG = 2000
_WAITING = "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


def circuits(site):
    rows = site.sql(
        "SELECT reference FROM orders_service WHERE product_key LIKE 'leased_lines.%' ORDER BY id"
    )
    return [reference for (reference,) in rows]


def report(site, service):
    body = {"service": service, "description": "Down", "channel": "phone"}
    return site.request("POST", "/api/v1/tickets/", "staff", json=body)


def open_outage(site, services):
    body = {"services": services, "description": "Cable cut"}
    return site.request("POST", "/api/v1/outages/", "staff", json=body)


def test_a_fault_is_reported_on_the_last_line_while_an_outage_is_opened(site):
    site.start_web()
    services = circuits(site)
    with ThreadPoolExecutor() as threads:
        with site.gate("INSERT ON sla_ticket") as stuck:
            outage = threads.submit(open_outage, site, services)
            stuck()
            fault = threads.submit(report, site, services[-1])
            stuck(2)
        assert (outage.result().status, fault.result().status) == (201, 200)
    assert site.count("sla_ticket WHERE outage_id IS NOT NULL") == CUSTOMERS
    assert not any("deadlock" in line for line in site.log())


def test_an_unrelated_report_does_not_wait_for_an_outage(site):
    site.start_web()
    *others, unrelated = circuits(site)
    gate = site.gate("INSERT ON sla_ticket", when="NEW.outage_id IS NOT NULL")
    with ThreadPoolExecutor() as threads, gate as stuck:
        outage = threads.submit(open_outage, site, others)
        stuck()
        assert report(site, unrelated).json()["due_at"]
    assert outage.result().status == 201
    assert site.count("sla_ticket") == CUSTOMERS


def test_a_request_that_loses_a_deadlock_runs_again(site):
    site.start_web()
    services = circuits(site)
    locking = "SELECT 1 FROM orders_service WHERE reference = %s FOR NO KEY UPDATE"
    with ThreadPoolExecutor() as threads:
        with site.connect() as rival:
            # The side that looks for a deadlock first is the one that gives way.
            rival.execute("SET deadlock_timeout = '10min'")
            with rival.transaction():
                rival.execute(locking, [services[-1]])
                with site.connect() as third, third.transaction():
                    third.execute(locking, [services[1]])
                    outage = threads.submit(open_outage, site, services)
                    wait_for(lambda: site.count(_WAITING) == 1)
                    waiting = threads.submit(rival.execute, locking, [services[0]])
                    wait_for(lambda: site.count(_WAITING) == 2)
                waiting.result()
        assert outage.result().status == 201
    assert any("lost a deadlock" in line for line in site.log())
    assert (site.count("sla_outage"), site.count("sla_ticket")) == (1, CUSTOMERS)


def test_a_new_order_gets_its_date_ahead_of_a_backlog(site):
    left = "activity_job WHERE key = 'backlog'"
    with site.connect() as database:
        database.execute(f"""
            CREATE TEMPORARY TABLE old AS
                SELECT * FROM activity_job WHERE subscriber = 'sla.close_year' LIMIT 1;
            UPDATE old SET key = 'backlog', due_at = '2026-01-01';
            INSERT INTO activity_job
                SELECT (jsonb_populate_record(old, jsonb_build_object('id', -n))).*
                FROM old, generate_series(1, {BACKLOG}) n;
            CREATE FUNCTION slowly() RETURNS trigger LANGUAGE plpgsql AS
                'BEGIN PERFORM pg_sleep(0.2); RETURN NULL; END';
            CREATE TRIGGER slowly AFTER DELETE ON activity_job FOR EACH ROW
                WHEN (OLD.key = 'backlog') EXECUTE FUNCTION slowly()
        """)
    site.start_workers()
    site.start_web()
    wait_for(lambda: site.count(left) < BACKLOG)
    order = work.place_order(site)
    wait_for(lambda: site.request("GET", order["url"], "orderer").json()["due_on"])
    wait_for(lambda: not site.failing_checks())
    assert site.count(left) > BACKLOG / 2


def test_a_full_database_says_that_nothing_was_saved(site, recovers):
    site.start_workers()
    site.start_web()
    wait_for(lambda: not site.failing_checks())
    full = "BEGIN RAISE disk_full USING MESSAGE = ''No space left on device''; END"
    with site.connect() as database:
        database.execute(f"""
            CREATE FUNCTION no_row() RETURNS trigger LANGUAGE plpgsql AS '{full}';
            CREATE FUNCTION no_file() RETURNS event_trigger LANGUAGE plpgsql AS '{full}';
            CREATE TRIGGER no_room BEFORE INSERT ON activity_entry EXECUTE FUNCTION no_row();
            CREATE EVENT TRIGGER no_room ON ddl_command_start WHEN TAG IN ('CREATE TABLE AS')
                EXECUTE FUNCTION no_file()
        """)
        refused = site.request("POST", "/api/v1/orders/", "orderer", json=work.an_order())
        assert refused.status == 503
        assert b"nothing was saved" in refused.data
        assert site.failing_checks() == {"database_has_room"}
        database.execute("DROP EVENT TRIGGER no_room; DROP TRIGGER no_room ON activity_entry")
    for _order in range(work.ORDERS):
        work.place_order(site)
    recovers(work.ordering)
