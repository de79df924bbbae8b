from tests.portal.access.terms import (
    BOTH,
    COMMENTERS,
    NOBODY,
    ORDERERS,
    SIGNED_IN,
    USER_MANAGERS,
    Access,
    own,
    record_urls,
    subject_urls,
)
from tests.support.world import LEASED_LINE
from trunkline.integrations.models import Webhook
from trunkline.integrations.tmf.events import FEEDS
from trunkline.integrations.tmf.prices import ProductOfferingPrices
from trunkline.integrations.tmf.queries import ForumQuery
from trunkline.integrations.webhooks.operations import save_webhook


def rules(world, things):
    project, form = things.project, (world.agreement.pk, LEASED_LINE)
    steps = {ORDERERS: "order keep approve send-back price-again discard", COMMENTERS: "save-sites"}
    both = {
        "project-export": own(SIGNED_IN, project.reference),
        "project-answers": own(ORDERERS, project.reference),
        "project-row": own(SIGNED_IN, project.reference, 1, write=ORDERERS),
    }
    return {
        **subject_urls("project", project, steps),
        **{f"{api}{name}": access for name, access in both.items() for api in ("", "api:")},
        "api:project-list": Access(SIGNED_IN, write=ORDERERS),
        "api:project-rows": own(SIGNED_IN, project.reference),
        "api:project-order-preview": own(ORDERERS, project.reference),
        "project-new": Access(ORDERERS),
        "project-add": own(ORDERERS, *form),
        **record_urls("site", things.saved_site, SIGNED_IN, COMMENTERS, BOTH),
        **record_urls("purchasing-rule", things.purchasing_rule, SIGNED_IN, USER_MANAGERS, BOTH),
        **{f"tmf:{name}": access for name, access in forum_rules(world, things).items()},
    }


def forum_rules(world, things):
    price = ProductOfferingPrices().page(world.orderer, ForumQuery(frozenset(), 0, 1, []))[1][0]
    read = {
        "productOrder": things.order.reference,
        "cancelProductOrder": things.cancelled_order.reference,
        "product": things.service.reference,
        "customerBill": things.invoice.reference,
        "appliedCustomerBillingRate": things.invoice.lines.first().pk,
    }
    public = dict.fromkeys(["productOffering", "productSpecification"], LEASED_LINE)
    public["productOfferingPrice"] = price["id"]
    rules = {
        **{name: own(SIGNED_IN, key) for name, key in read.items()},
        **{name: Access(SIGNED_IN, (key,)) for name, key in public.items()},
        **{f"{name}-list": Access(SIGNED_IN) for name in (*read, *public)},
        "productOrder-list": Access(SIGNED_IN, write=ORDERERS),
        "cancelProductOrder-list": Access(SIGNED_IN, write=ORDERERS),
        "troubleTicket-list": Access(SIGNED_IN, write=COMMENTERS),
        "troubleTicket": own(SIGNED_IN, things.ticket.reference, write=COMMENTERS),
        "unknown": Access(NOBODY),
    }
    for api, feed in FEEDS.items():
        listener = Webhook(
            customer=world.customer,
            name=things.marker,
            address="https://erp.test/",
            topics=[feed.topic.value],
            forum_events=feed.event_types,
        )
        save_webhook(actor=world.admin, record=listener)
        rules[f"{api}-hub"] = Access(USER_MANAGERS)
        rules[f"{api}-listener"] = Access(USER_MANAGERS, (listener.pk,), private_to=("customer",))
    return rules
