import pytest

from tests.support.leased_lines import LeasedLines
from tests.support.reading import page_text
from trunkline.activity.models import Mail, Notification
from trunkline.activity.notifications.operations import forget_old_notifications
from trunkline.activity.operations import comment
from trunkline.orders.ordering import handling

PREFERENCES = "/api/v1/notifications/preferences/"


def choose(world, user, **choices):
    response = world.api(user).patch(PREFERENCES, choices)
    assert response.status_code == 200, response.json()


def notified(text):
    told = Notification.objects.select_related("user")
    return {each.user.username for each in told if text in str(each.sentence)}


def mailed(world, text):
    return {address for mail in world.mails(text) for address in mail.recipients}


def test_both_companies_people_see_an_order_but_not_its_author_or_outsiders(world):
    world.submit()
    assert notified("Order received") == {"viewer", "accountadmin", "staff", "admin"}
    assert mailed(world, "Order received") == {
        world.orderer.email,
        world.customer.email,
        world.provider.email,
    }


def test_a_mail_says_which_line_it_is_about(world):
    service = world.service()
    world.report(service, "2026-04-13 10:00")
    assert f"\n{service.label}\nTKT-" in world.mails("Fault on")[0].body


def test_each_user_chooses_by_kind_and_channel(world):
    choose(world, world.orderer, order_mail="nothing")
    choose(world, world.viewer, order_mail="all", order_portal="nothing")
    choose(world, world.account_admin, order_portal="mine", ticket_mail="all")
    service = world.service()
    assert notified("Delivered on") == {"orderer"}
    assert mailed(world, "Delivered on") == {world.viewer.email, world.customer.email}
    world.report(service, "2026-04-13 10:00")
    assert {"viewer", "accountadmin"} <= notified("Fault on")
    assert mailed(world, "Fault on") == {
        world.orderer.email,
        world.account_admin.email,
        world.customer.email,
        world.provider.email,
    }


def test_whoever_follows_billing_gets_the_invoice(world):
    choose(world, world.viewer, billing_mail="all")
    world.service()
    (invoice,) = world.bill("2026-05-04 09:00")
    mail = Mail.objects.get(printouts__subject_reference=invoice.reference)
    assert set(mail.recipients) == {world.viewer.email, world.customer.email}


def test_the_companys_address_gets_its_mail_though_it_is_also_a_users(world):
    world.customer.email = world.orderer.email
    world.customer.save()
    choose(world, world.orderer, order_mail="nothing")
    world.submit()
    assert world.orderer.email in mailed(world, "Order received")


def test_a_customer_with_the_same_address_hears_nothing(world):
    world.rival_company.email = world.customer.email
    world.rival_company.save()
    world.submit()
    assert "rival" not in notified("Order received")


def test_a_private_entry_stays_with_staff_though_both_companies_share_an_address(world):
    world.customer.email = world.staff.email
    world.customer.save()
    handling.assign(actor=world.admin, order=world.submit(), assignee=world.staff)
    assert notified("Assigned to") == {"staff"}


def test_both_customers_hear_of_a_takeover(world):
    service = world.service()
    transfer = LeasedLines(world).offer_transfer([service], world.rival_agreement, "2026-07-01")
    for user in (world.viewer, world.rival):
        assert Notification.visible_to(user).filter(reference=transfer.reference).exists()


def test_planned_works_are_one_notification(world, fibre):
    line = fibre.line(fibre.trunk())
    works = fibre.announce_works(line, "2026-09-09T01:00", "2026-09-09T03:00")
    notification = Notification.visible_to(world.viewer).get(reference=works.reference)
    assert (notification.topic, notification.path) == ("service", works.get_absolute_url())


def test_opening_a_page_reads_its_notifications(world):
    first, second = world.submit(), world.submit()
    client = world.browser(world.staff)
    assert b"Notifications, 2 unread" in client.get("/notifications/").content
    assert b"Notifications, 1 unread" in client.get(first.get_absolute_url()).content
    unread = page_text(client.get("/notifications/?state=unread"))
    assert second.reference in unread
    assert first.reference not in unread
    assert b"0 unread" in client.post("/notifications/read-all/", follow=True).content
    assert Notification.objects.filter(user=world.admin, is_read=False).count() == 2


def test_a_notification_leads_to_its_subject(world):
    order = world.submit()
    comment(actor=world.orderer, subject=order, text="Hello")
    api = world.api(world.staff)
    latest = api.get("/api/v1/notifications/").json()["results"][0]
    assert (latest["sentence"], latest["is_read"]) == ("New comment.", False)
    response = world.browser(world.staff).get(f"/notifications/{latest['id']}/")
    assert response.url == order.get_absolute_url()
    assert api.get(latest["url"]).json()["is_read"]


@pytest.mark.parametrize("username", ["viewer", "staff"])
def test_someone_who_changes_employer_leaves_the_news_behind(world, username):
    world.submit()
    user = getattr(world, username)
    assert world.api(user).get("/api/v1/notifications/").json()["count"]
    user.customer = user.customer and world.rival_company
    user.save()
    user.providers.clear()
    assert world.api(user).get("/api/v1/notifications/").json()["count"] == 0


def test_the_page_keeps_the_choices(world):
    client = world.browser(world.viewer)
    usual = world.api(world.viewer).get(PREFERENCES).json()
    assert (usual["ticket_portal"], usual["ticket_mail"]) == ("all", "mine")
    client.post("/notifications/preferences/", usual | {"ticket_mail": "all"})
    choose(world, world.viewer, order_mail="nothing")
    chosen = usual | {"ticket_mail": "all", "order_mail": "nothing"}
    assert world.api(world.viewer).get(PREFERENCES).json() == chosen
    refusal = world.api(world.viewer).patch(PREFERENCES, {"ticket_mail": "often"})
    assert list(refusal.json()["error"]["fields"]) == ["ticket_mail"]


def test_notifications_go_after_ninety_days(world):
    world.submit()
    world.set_clock("2026-05-30 10:00")
    forget_old_notifications()
    assert Notification.objects.exists()
    world.set_clock("2026-06-01 10:00")
    forget_old_notifications()
    assert not Notification.objects.exists()
