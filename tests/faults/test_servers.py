"""Redis, PostgreSQL and the file store fail under a running portal."""

import json
import re

import pytest

from tests.faults import work
from tests.faults.seed import PASSWORD
from tests.support.servers import wait_for


def sign_in(site):
    page = site.request("GET", "/accounts/login/")
    token = re.search(r"csrftoken=(\w+)", page.headers["Set-Cookie"])[1]
    return site.request(
        "POST",
        "/accounts/login/",
        fields={"login": "orderer", "password": PASSWORD, "csrfmiddlewaretoken": token},
        headers={"Cookie": f"csrftoken={token}"},
    )


def test_redis_is_emptied_while_it_holds_the_only_message_of_each_job(site, servers, recovers):
    site.start_web()
    for _order in range(work.ORDERS):
        work.place_order(site)
    with servers.redis.client() as redis:
        assert redis.keys("*deadlines")
        redis.flushall()
        site.start_workers()
        # And again, under the workers' feet.
        wait_for(site.mails)
        redis.flushall()
    recovers(work.ordering)


@pytest.mark.parametrize("fault", ["stopped", "frozen"])
def test_customers_order_while_redis_is(site, servers, recovers, fault):
    site.start_workers()
    site.start_web()
    work.place_order(site)
    wait_for(lambda: not site.failing_checks())
    with getattr(servers.redis, fault)():
        for _order in range(work.ORDERS - 1):
            work.place_order(site)
        assert sign_in(site).headers["Location"] == "/"
        assert "broker" in site.failing_checks()
    # The same workers and beat find it again by themselves.
    wait_for(lambda: not site.failing_checks())
    recovers(work.ordering)
    assert all(json.loads(line)["level"] for line in site.log())


def test_postgresql_crashes_in_the_middle_of_a_sweep(site, servers, recovers):
    site.set_clock(work.WHEN_ORDERS_ARE_LATE)
    site.start_web()
    with site.gate("INSERT ON sla_penalty", after=2) as stuck:
        site.start_workers()
        stuck()
        with servers.postgres.stopped():
            assert site.request("GET", "/healthz").status == 503
            refused = site.request("POST", "/api/v1/orders/", "orderer", json=work.an_order())
            assert (refused.status, b"nothing was saved" in refused.data) == (503, True)
    wait_for(lambda: not site.failing_checks())
    recovers(work.sweeping)


def test_the_file_store_fails_while_forms_are_mailed(site, servers, recovers):
    site.start_workers()
    site.start_web()
    with servers.files.stopped():
        for _order in range(work.ORDERS):
            work.place_order(site)
        assert work.upload_calls(site).status == 503
        assert "files" in site.failing_checks()
        wait_for(lambda: site.count("activity_job WHERE attempts > 0") >= work.ORDERS)
        failed = site.request("GET", "/api/v1/jobs/?state=failed", "admin").json()["results"]
        assert "The file store cannot be used" in failed[0]["last_error"]
    site.request("POST", "/api/v1/jobs/retry/", "admin")
    recovers(work.ordering)
    assert sum(b"order-form.pdf" in mail for mail in site.mails()) == work.ORDERS


def test_the_file_store_fails_in_the_middle_of_a_usage_import(site, servers, recovers):
    with site.gate("UPDATE ON usage_usageimport", when="NEW.percent_done = 75") as stuck:
        site.start_workers()
        site.start_web()
        work.upload_calls(site)
        stuck()
        servers.files.stop()
    try:
        wait_for(lambda: site.count("activity_job WHERE attempts > 0"))
    finally:
        servers.files.start()
    site.request("POST", "/api/v1/jobs/retry/", "admin")
    recovers(work.importing_calls)
