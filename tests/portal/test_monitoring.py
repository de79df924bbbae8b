import json
import logging
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from prometheus_client.parser import text_string_to_metric_families

from tests.support.reading import page_text
from tests.support.world import LEASED_LINE, typed_circuit
from trunkline.accounts.operations.users import invite
from trunkline.activity import jobs
from trunkline.activity.models import Attachment, Job
from trunkline.core import clock
from trunkline.infrastructure.logs import AddRequestId
from trunkline.portal.monitoring import pulses
from trunkline.portal.settings.logs import _FORMATS

ORDER = {"product": LEASED_LINE, "answers": typed_circuit(), "intent": "order"}


@pytest.fixture
def running(settings, tmp_path):
    """Every part has just shown a sign of life."""
    backend = "django.core.cache.backends.filebased.FileBasedCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": tmp_path}}
    settings.EMBEDDED_BROKER = tmp_path
    for part in pulses.PARTS:
        pulses.record_pulse(part)


@pytest.fixture
def log_lines(caplog):
    caplog.set_level(logging.INFO, "trunkline")
    caplog.handler.addFilter(AddRequestId())
    configurator = logging.config.DictConfigurator({})
    formatter = configurator.configure_formatter(dict(_FORMATS["json"]))
    return lambda: [json.loads(formatter.format(record)) for record in caplog.records]


@pytest.fixture
def failed_job(world):
    Job.objects.create(subscriber="gone.for_good", event={"order_id": 7}, due_at=clock.now())
    jobs.run_due_jobs()
    return Job.objects.get()


def failing(client):
    response = client.get("/readyz")
    names = [name for name, passes in response.json()["checks"].items() if not passes]
    assert response.status_code == (503 if names else 200)
    return names


def test_readiness_names_a_silent_worker(db, client, running):
    assert failing(client) == []
    pulses.cache.delete("pulse:bulk")
    assert failing(client) == ["bulk_worker"]
    assert client.get("/healthz").status_code == 200


def test_readiness_notices_deadlines_that_nobody_takes_up(world, client, running):
    Job.objects.create(subscriber="any", event={}, due_at=clock.now() - timedelta(minutes=6))
    assert failing(client) == ["deadlines_on_time"]


def test_probes_answer_at_a_machines_own_address_and_pages_do_not(db, client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", headers={"Host": "web-1.example"}).status_code == 200
    assert client.get("/", headers={"Host": "web-1.example"}).status_code == 400


@pytest.mark.parametrize(
    ("token", "header", "status"),
    [("", "Bearer ", 404), ("s3cret", "", 401), ("s3cret", "Bearer é", 401)],
)
def test_metrics_need_their_token(client, settings, token, header, status):
    settings.METRICS_TOKEN = token
    response = client.get("/metrics", headers={"Authorization": header})
    assert (response.status_code, response.content) == (status, b"")


def test_metrics_count_requests_and_jobs(failed_job, client, settings, running):
    def sample(name, **labels):
        text = client.get("/metrics", headers={"Authorization": "Bearer s3cret"}).content.decode()
        samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
        return sum(s.value for s in samples if (s.name, s.labels) == (name, labels))

    settings.METRICS_TOKEN = "s3cret"
    labels = {"route": "account_login", "method": "GET", "status": "2xx"}
    before = sample("trunkline_request_seconds_count", **labels)
    client.get("/accounts/login/")
    assert sample("trunkline_request_seconds_count", **labels) == before + 1
    assert sample("trunkline_jobs", queue="deadlines", state="failed") == 1
    assert sample("trunkline_ready", check="beat") == 1


def test_a_requests_id_follows_it_into_the_jobs_that_it_causes(world, log_lines):
    response = world.api(world.orderer).post(
        "/api/v1/orders/", ORDER, headers={"X-Request-ID": "abc-1"}
    )
    world.work()
    request, *of_jobs = log_lines()
    assert response["X-Request-ID"] == "abc-1"
    expected = {"route": "api:order-list", "status": 201, "user": world.orderer.pk}
    assert request.items() >= expected.items()
    assert {line["request_id"] for line in (request, *of_jobs)} == {"abc-1"}
    assert any(line["subscriber"].startswith("sla.") for line in of_jobs)


def test_the_log_takes_neither_an_odd_id_nor_a_links_secret(world, client, log_lines):
    _invitation, link = invite(actor=world.account_admin, email="a@b.example", role="viewer")
    response = client.get(link, headers={"X-Request-ID": 'a" forged="1'})
    (line,) = log_lines()
    assert line["request_id"] == response["X-Request-ID"]
    assert "forged" not in str(line)
    assert link.split("/")[-2] not in str(line)


def test_an_admin_sees_a_failure_and_has_it_tried_again(world, failed_job):
    admin = world.browser(world.admin)
    text = page_text(admin.get("/jobs/?state=failed&queue=deadlines"))
    assert "gone.for_good order_id 7" in text
    assert "KeyError('gone.for_good') Retry now" in text
    assert "Worker for deadlines: failing" in text
    assert "Nothing matches" in page_text(admin.get("/jobs/?queue=bulk"))
    assert b"gone.for_good" in admin.get("/jobs/?export=csv").getvalue()
    assert not jobs.due_jobs()
    admin.post(f"/jobs/{failed_job.pk}/retry/")
    assert list(jobs.due_jobs()) == [failed_job]
    assert "Failed jobs tried again: 1." in page_text(admin.get(reverse("audit-list")))


def test_a_waiting_job_says_what_it_does_and_to_what(world):
    order = world.submit()
    world.work()
    admin = world.browser(world.admin)
    response = admin.get("/jobs/?q=day+of+delay")
    text = page_text(response)
    assert f"Count a day of delay {order.reference}" in text
    assert f'href="{order.get_absolute_url()}"' in response.content.decode()
    assert "Warn of the delivery date" not in text
    assert "order_id" not in text
    found = world.api(world.admin).get("/api/v1/jobs/?q=ritardo", headers={"Accept-Language": "it"})
    described = [job["description"] for job in found.json()["results"]]
    assert "Contare un giorno di ritardo" in described


def test_a_retry_brings_no_alarm_forward(world, failed_job):
    alarm = Job.objects.create(subscriber="any", event={}, due_at=clock.now() + timedelta(days=1))
    api = world.api(world.admin)
    listed = api.get("/api/v1/jobs/").json()["results"]
    assert [job["state"] for job in listed] == ["failed", "scheduled"]
    assert api.post(f"/api/v1/jobs/{alarm.pk}/retry/").status_code == 409
    world.browser(world.admin).post("/jobs/retry/")
    assert list(jobs.due_jobs()) == [failed_job]


def test_a_failing_file_store_is_explained_and_leaves_nothing_half_done(world, settings, tmp_path):
    order = world.submit()
    settings.MEDIA_ROOT = tmp_path / "a-file"
    settings.MEDIA_ROOT.touch()
    url = f"{order.get_absolute_url()}comment/"
    for client, prefix, options in (
        (world.browser(world.orderer), "", {}),
        (world.api(world.orderer), "/api/v1", {"format": "multipart"}),
    ):
        body = {"text": "See the plan", "files": SimpleUploadedFile("plan.txt", b"A plan")}
        response = client.post(prefix + url, body, **options)
        assert (response.status_code, b"try again" in response.content) == (503, True)
    assert not Attachment.objects.exists()
    assert not any("plan" in sentence for sentence in world.sentences(order))
