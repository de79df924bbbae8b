from tests.portal.access.terms import ADMIN, PUBLIC, SIGNED_IN, USER_MANAGERS, Access, record_urls
from trunkline.integrations.calendar.operations import issue_link
from trunkline.integrations.models import AllowedNetwork, Webhook
from trunkline.integrations.webhooks.operations import save_webhook, send_test


def rules(world, things):
    theirs = {"customer": world.customer}
    webhook = Webhook(**theirs, name=things.marker, address="https://erp.test/", topics=["order"])
    save_webhook(actor=world.admin, record=webhook)
    delivery = send_test(actor=world.admin, webhook=webhook)
    network = AllowedNetwork.objects.create(**theirs, network="127.0.0.1", reason=things.marker)
    feed_secret = issue_link(actor=world.other_staff).rpartition("/")[2].removesuffix(".ics")

    def private(record, names):
        access = Access(USER_MANAGERS, (record.pk,), private_to=("customer",))
        return dict.fromkeys(names.split(), access)

    return {
        **record_urls("webhook", webhook, USER_MANAGERS, USER_MANAGERS, ("customer",)),
        **private(webhook, "webhook-test webhook-resend webhook-rotate-secret"),
        **private(webhook, "api:webhook-test api:webhook-resend api:webhook-rotate-secret"),
        **private(webhook, "api:webhook-secret"),
        **private(delivery, "webhook-delivery api:webhook-delivery-detail"),
        **private(delivery, "webhook-delivery-resend api:webhook-delivery-resend"),
        "webhook-delivery-list": Access(USER_MANAGERS),
        "api:webhook-delivery-list": Access(USER_MANAGERS),
        **record_urls("allowed-network", network, ADMIN, ADMIN),
        **dict.fromkeys(["calendar", "api:calendar", "api:calendar-feed"], Access(SIGNED_IN)),
        "calendar-feed": Access(PUBLIC, (feed_secret,)),
    }
