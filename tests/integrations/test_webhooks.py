from datetime import UTC, datetime, timedelta

import pytest
import standardwebhooks
from django.apps import apps
from django.db import transaction
from django.urls import reverse

from trunkline.activity.models import Job, Mail, Subject
from trunkline.activity.operations import comment
from trunkline.core import clock
from trunkline.integrations.models import Attempt, Delivery
from trunkline.integrations.webhooks import operations


def wait(world, **span):
    world.set_clock((clock.now() + timedelta(**span)).isoformat())
    world.work(mail=True)


def ping(world, webhook):
    delivery = operations.send_test(actor=world.account_admin, webhook=webhook)
    world.work(mail=True)
    delivery.refresh_from_db()
    return delivery


def verify(request, secret):
    return standardwebhooks.Webhook(secret).verify(request.body, dict(request.headers))


def test_the_reference_library_accepts_the_signature(world, receiver, webhook):
    order = world.submit(customer_reference="Città 1")
    # The library compares the attempt's time with its own clock.
    world.set_clock(datetime.now(UTC).isoformat())
    world.work(mail=True)
    request = receiver.requests[0]
    event = verify(request, operations.secret_of(webhook))
    assert (event["type"], event["timestamp"]) == ("order.received", "2026-03-02T09:00:00+00:00")
    assert event["data"]["customer_reference"] == "Città 1"
    assert world.api(world.viewer).get(event["data"]["url"]).json()["reference"] == order.reference
    assert request.path == "/in?from=trunkline"
    assert request.headers["Host"] == f"erp.test:{receiver.port}"
    assert request.headers["Content-Type"] == "application/json"


def test_the_old_secret_signs_beside_the_new_for_a_day(world, receiver, webhook):
    old, now = operations.secret_of(webhook), datetime.now(UTC)
    world.set_clock((now - timedelta(days=1, seconds=-30)).isoformat())
    api = world.api(world.account_admin)
    new = api.post(f"/api/v1/webhooks/{webhook.pk}/rotate-secret/").json()["secret"]
    for seconds in (0, 31):
        world.set_clock((now + timedelta(seconds=seconds)).isoformat())
        ping(world, webhook)
    before, after = receiver.requests
    assert verify(before, old) == verify(before, new)
    assert verify(after, new)["type"] == "webhook.test"
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        verify(after, old)


def test_orders_tickets_penalties_and_invoices_all_have_events(world, receiver, webhook):
    service = world.service("2026-04-30")
    world.fault(service, "2026-05-04 09:00", "2026-05-04 10:00")
    world.bill("2026-05-05 09:00")
    world.work(mail=True)
    types = [event["type"] for event in receiver.events]
    once = "order.received order.accepted order.delivered ticket.open ticket.restored"
    once += " ticket.closed penalty.accruing penalty.claimable invoice.created"
    assert {name: types.count(name) for name in once.split()} == dict.fromkeys(once.split(), 1)
    assert set(Delivery.objects.values_list("status", flat=True)) == {"delivered"}


def test_every_kind_of_subject_has_an_endpoint_for_its_events_to_name():
    kinds = [model for model in apps.get_models() if issubclass(model, Subject)]
    assert len({reverse(f"api:{model.url_name}-detail", args=["X"]) for model in kinds}) > 10


def test_it_hears_only_of_its_customer_its_topics_and_nothing_private(world, network, receiver):
    network.hook(f"http://erp.test:{receiver.port}/", topics=["ticket"])
    world.submit(by=world.rival)
    ticket = world.report(world.service(), "2026-04-13 09:00")
    comment(actor=world.staff, subject=ticket, text="Between us", private=True)
    comment(actor=world.staff, subject=ticket, text="On our way")
    network.allow(receiver, world.rival_company)
    theirs = network.hook(f"http://erp.test:{receiver.port}/", customer=world.rival_company)
    comment(actor=world.staff, subject=ticket, text="Nearly there")
    world.work(mail=True)
    assert {event["data"]["reference"] for event in receiver.events} == {ticket.reference}
    assert [(event["type"], event["data"]["remark"]) for event in receiver.events[-2:]] == [
        ("ticket.updated", "On our way"),
        ("ticket.updated", "Nearly there"),
    ]
    assert not [request for request in receiver.requests if b"Between us" in request.body]
    assert not theirs.deliveries.exists()


def test_a_delivery_is_written_and_rolled_back_with_its_event(world, webhook, monkeypatch):
    monkeypatch.setattr(world, "work", lambda: None)
    with transaction.atomic():
        world.submit()
        assert Delivery.objects.get().event_type == "order.received"
        transaction.set_rollback(True)
    assert not Delivery.objects.exists()
    assert not Job.objects.exists()


def test_it_backs_off_for_three_days_then_switches_off_and_says_so(world, receiver, webhook):
    receiver.status, receiver.text = 500, b"Out of <order>\0"
    delivery = ping(world, webhook)
    for seconds in (5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400):
        sent, gap = len(receiver.requests), delivery.next_attempt_at - clock.now()
        assert seconds <= gap.total_seconds() <= seconds * 1.1
        wait(world, seconds=gap.total_seconds() - 1)
        assert len(receiver.requests) == sent
        wait(world, seconds=1)
        delivery.refresh_from_db()
    assert (delivery.status, len(receiver.requests)) == ("failed", 10)
    assert len({(each.headers["webhook-id"], each.body) for each in receiver.requests}) == 1
    assert len({each.headers["webhook-timestamp"] for each in receiver.requests}) == 10
    assert (
        world.account_admin.email in Mail.objects.get(subject__contains="switched off").recipients
    )
    page = world.browser(world.account_admin).get(delivery.get_absolute_url()).text
    assert page.count("HTTP 500.") == page.count("Out of &lt;order&gt;") == 10

    receiver.status, api = 204, world.api(world.account_admin)
    assert api.post(f"/api/v1/webhooks/{webhook.pk}/resend/").status_code == 409
    api.patch(f"/api/v1/webhooks/{webhook.pk}/", {"is_active": True})
    api.post(f"/api/v1/webhooks/{webhook.pk}/resend/")
    assert len(receiver.requests) == 10
    world.work(mail=True)
    logged = api.get(f"/api/v1/webhook-deliveries/{delivery.pk}/").json()
    assert (logged["status"], logged["attempts"][0]["http_status"]) == ("delivered", 204)


def test_one_event_that_it_cannot_take_does_not_switch_a_working_webhook_off(
    world, receiver, webhook
):
    receiver.status = 422
    refused = ping(world, webhook)
    for attempt in range(9):
        wait(world, hours=27)
        if attempt == 7:
            receiver.status = 200
            ping(world, webhook)
            receiver.status = 422
    assert world.settled(refused).status == "failed"
    assert world.settled(webhook).is_active


def test_gone_switches_it_off_at_once(world, receiver, webhook):
    receiver.status = 410
    order = world.submit()
    comment(actor=world.staff, subject=order, text="Noted")
    world.work(mail=True)
    assert len(receiver.requests) == 1
    assert set(Delivery.objects.values_list("status", flat=True)) == {"failed", "not_sent"}
    assert not world.settled(webhook).is_active


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("600", 600), ("Mon, 02 Mar 2026 10:00:00 GMT", 3600), ("999999", 86_400), ("soon", 5)],
)
def test_retry_after_is_heeded_up_to_a_day(world, receiver, webhook, header, seconds):
    receiver.status, receiver.headers = 429, {"Retry-After": header}
    assert ping(world, webhook).next_attempt_at == clock.now() + timedelta(seconds=seconds)


def test_a_receiver_under_strain_is_tried_once_not_for_each_event(world, receiver, webhook):
    receiver.status = 503
    order = world.submit()
    for text in "abc":
        comment(actor=world.staff, subject=order, text=text)
    world.work(mail=True)
    assert len(receiver.requests) == 1
    receiver.status = 200
    wait(world, minutes=3)
    assert set(Delivery.objects.values_list("status", flat=True)) == {"delivered"}


def test_an_account_admin_adds_tests_and_resends_on_the_pages(world, receiver):
    browser = world.browser(world.account_admin)
    answers = {
        "customer": world.customer.pk,
        "name": "ERP",
        "address": f"http://erp.test:{receiver.port}/",
        "topics": ["order"],
        "is_active": "on",
    }
    page = browser.post("/webhooks/new/", answers).url
    assert "whsec_" in browser.get(page).text
    log = browser.post(f"{page}test/").url
    world.work(mail=True)
    browser.post(f"{log}resend/")
    world.work(mail=True)
    first, second = receiver.requests
    assert first.headers["webhook-id"] == second.headers["webhook-id"]
    assert browser.get(log).text.count("HTTP 200.") == 2
    assert "webhook.test" in browser.get("/webhooks/log/?status=delivered").text
    assert "whsec_" not in world.api(world.account_admin).get("/api/v1/webhooks/").text
    refused = browser.post("/webhooks/new/", answers | {"customer": world.rival_company.pk})
    assert "customer" in refused.context["form"].errors


def test_an_installation_that_sends_none_only_logs(world, network, receiver, webhook, settings):
    settings.SEND_WEBHOOKS = False
    assert ping(world, webhook).status == "not_sent"
    assert network.lookups == receiver.requests == []


def test_the_log_is_kept_for_thirty_days(world, webhook):
    ping(world, webhook)
    world.set_clock("2026-03-03 10:00")
    recent = ping(world, webhook)
    world.set_clock("2026-04-02 10:00")
    operations.forget_old_deliveries()
    assert Delivery.objects.get() == Attempt.objects.get().delivery == recent


def test_the_log_is_filtered_by_ones_own_webhook_in_the_api_and_then_on_the_page(world, webhook):
    delivery, query = ping(world, webhook), {"webhook": webhook.pk}
    listed = world.api(world.account_admin).get("/api/v1/webhook-deliveries/", query)
    assert listed.json()["count"] == 1
    page = world.browser(world.account_admin).get("/webhooks/log/", query)
    assert delivery.get_absolute_url() in page.text
    assert not page.context["filters"].errors
    assert world.api(world.rival).get("/api/v1/webhook-deliveries/", query).status_code == 400
