from tests.portal.access.terms import (
    ADMIN,
    BOTH,
    ORDERERS,
    PUBLIC,
    SIGNED_IN,
    STAFF,
    Access,
    own,
    record_urls,
    subject_urls,
)
from tests.support.world import LEASED_LINE
from trunkline.accounts.contacts.models import Contact
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.orders.models import CircuitPattern

CORRECTIONS = {
    "order": "correct-delivery undo-delivery correct-receipt reinstate void",
    "service": "correct-last-day reinstate move suspend resume withdraw-suspension",
}
OTHERS = {
    "order": {
        STAFF: "plan-delivery add-task edit-details",
        ORDERERS: "confirm-appointment move-appointment",
    },
    "service": {STAFF: "edit-details"},
}


def rules(world, things):
    contact, _is_new = Contact.objects.get_or_create(
        customer=world.customer,
        name=things.marker,
        defaults={"purposes": ["legal"], "email": "legal@buyer.example"},
    )
    field, _is_new = CustomField.objects.get_or_create(
        key="rack", label="Rack", applies_to="service"
    )
    pattern, _is_new = CircuitPattern.objects.get_or_create(
        product_key=LEASED_LINE, pattern="{number}"
    )
    subjects = {"order": things.order.reference, "service": things.service.reference}
    task, table = things.order.tasks.first(), {}
    for name, reference in subjects.items():
        for roles, actions in (*OTHERS[name].items(), (STAFF, CORRECTIONS[name])):
            for action in actions.split():
                table[f"{name}-{action}"] = table[f"api:{name}-{action}"] = own(roles, reference)
        for action in CORRECTIONS[name].split():
            table[f"api:{name}-{action}-preview"] = own(STAFF, reference)
    of_tasks = subject_urls("task", task, {STAFF: "finish set-date assign skip reopen"})
    boards = [f"{api}task-{name}" for api in ("", "api:") for name in ("board", "workload")]
    return {
        **table,
        **{
            name: Access(STAFF, each.args, None, each.private_to) for name, each in of_tasks.items()
        },
        **dict.fromkeys(boards, Access(STAFF)),
        "api:order-progress": own(SIGNED_IN, subjects["order"]),
        **dict.fromkeys(["delivery-plan-list", "api:delivery-plan-list"], Access(ADMIN)),
        **dict.fromkeys(["delivery-plan", "api:delivery-plan"], Access(ADMIN, (LEASED_LINE,))),
        **record_urls("contact", contact, SIGNED_IN, STAFF | {"account_admin"}, BOTH),
        **record_urls("custom-field", field, ADMIN, ADMIN),
        **record_urls("circuit-pattern", pattern, ADMIN, ADMIN),
        **{f"{api}user-change-email": Access(ADMIN, (world.viewer.pk,)) for api in ("", "api:")},
        **{
            f"{api}customer-export-to-hand-on": Access(ADMIN, (world.customer.pk,))
            for api in ("", "api:")
        },
        "address-confirm": Access(PUBLIC, ("token",)),
    }
