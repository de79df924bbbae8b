"""Duties, contacts, a provider's webhooks, and a user's new address."""

import json
import re

import pytest
from django.test import Client

from trunkline.billing.models import Account
from trunkline.integrations.models import Delivery


def test_staff_change_only_what_their_duties_hold(world, office):
    order, url = world.submit(), f"/api/v1/users/{world.staff.pk}/"
    assert world.api(world.admin).patch(url, {"duties": []}, format="json").status_code == 400
    world.api(world.admin).patch(url, {"duties": ["billing", "sales"]}, format="json")
    assert world.api(world.staff).get(f"/api/v1/orders/{order}/").status_code == 200
    assert office.attempt(world.staff, order, "accept").status_code == 403
    agreed = {"agreement": world.agreement.pk, "percent_off": "1", "reason": "Volume"}
    assert office.post("agreed-prices", agreed, world.staff).status_code == 201


def test_each_mail_goes_to_its_contacts(world, office):
    for name, purposes in (("noc", ["faults"]), ("accounts", ["billing"])):
        contact = {"name": name, "email": f"{name}@buyer.example", "purposes": purposes}
        office.made("contacts", contact, world.account_admin)
    service = world.service()
    ticket = world.report(service, "2026-04-15 10:00")
    (invoice,) = world.bill("2026-05-03 09:00")

    def readers(subject):
        mails = world.mails(subject.get_absolute_url())
        return {
            each for mail in mails for each in mail.recipients if each.endswith("buyer.example")
        }

    assert readers(ticket) == {"noc@buyer.example"}
    assert readers(invoice) == {"accounts@buyer.example"}
    assert readers(service.order_items.get().order) == {world.customer.email}
    assert world.api(world.rival).get("/api/v1/contacts/").json()["count"] == 0


def test_staff_are_told_where_there_is_nobody_to_write_to(world, office):
    world.service()
    world.customer.email = ""
    world.customer.save()
    world.change_agreement(days_to_pay=0)
    world.bill("2026-05-03 09:00")
    assert world.mails("Buyer has no e-mail address, and was not told")
    world.at("2026-05-20 09:00")
    assert "has no e-mail address" in office.refusal(world.staff, Account.objects.get(), "remind")


def test_a_providers_webhook_hears_of_all_its_customers_and_of_no_others(world, office):
    hook = {"name": "OSS", "address": "https://oss.example/hook", "topics": ["order"]}
    refused = office.post("webhooks", hook | {"provider": world.provider.pk}, world.account_admin)
    assert refused.status_code == 400
    ours = office.made("webhooks", hook | {"provider": world.provider.pk})
    office.made("webhooks", hook | {"provider": world.other_provider.pk})
    world.submit(), world.submit(by=world.rival)
    assert {each.webhook_id for each in Delivery.objects.all()} == {ours["id"]}
    heard = {json.loads(each.body)["data"]["customer"] for each in Delivery.objects.all()}
    assert heard == {"Buyer", "Rival"}
    assert world.api(world.account_admin).get("/api/v1/webhooks/").json()["count"] == 0


@pytest.mark.parametrize(("opened", "address"), [("03-08", "new@x.example"), ("03-10", None)])
def test_a_new_address_counts_once_it_is_confirmed_within_a_week(world, office, opened, address):
    old, path = world.viewer.email, f"users/{world.viewer.pk}/change-email"
    assert office.post(path, {"email": "new@x.example"}, world.account_admin).status_code == 403
    assert office.post(path, {"email": world.staff.email}, world.admin).status_code == 400
    assert office.made(path, {"email": "New@x.example"})["email"] == old
    assert world.mails("If you did not expect this")[0].recipients == [old]
    link = re.search(r"/new-address/\S+", world.mails("To confirm it")[0].body)[0]
    world.at(f"2026-{opened} 10:00")
    Client().get(link)
    assert world.settled(world.viewer).email == old
    Client().post(link)
    assert world.settled(world.viewer).email == (address or old)
