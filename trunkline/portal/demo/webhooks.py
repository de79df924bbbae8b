from trunkline.activity.topics import Topic
from trunkline.core.phrases import Phrase
from trunkline.integrations.models import Delivery, Webhook
from trunkline.integrations.webhooks.operations import save_webhook
from trunkline.integrations.webhooks.sending import hold
from trunkline.portal.demo.cast import Cast


def plug_in(cast: Cast) -> None:
    webhook = Webhook(
        customer_id=cast.customer.customer_id or 0,
        name="Gestionale",
        address="https://gestionale.esempio-reti.example/trunkline",
        topics=[Topic.ORDER, Topic.TICKET, Topic.PENALTY, Topic.BILLING],
    )
    save_webhook(actor=cast.customer, record=webhook)


def close_the_log() -> None:
    for delivery in Delivery.objects.all():
        hold(delivery, Phrase("This installation sends no webhooks."))
