from tests.portal.access.terms import ORDERERS, SIGNED_IN, STAFF, Access
from trunkline.accounts.lists.models import SavedView

IN_BULK = {
    STAFF: "order:accept order:assign ticket:assign penalty:approve penalty:reject task:finish"
    " task:assign task:skip difference:apply difference:waive balance:remind balance:set-off"
    " balance:write-off-differences",
    ORDERERS: "order:approve order:confirm-delivery ticket:confirm penalty:claim",
}


def rules(world, things):
    view, _is_new = SavedView.objects.get_or_create(
        owner=world.orderer, name=things.marker, path="/orders/", is_shared=True
    )
    colleagues, both = ORDERERS | {"viewer"}, {}
    for roles, names in IN_BULK.items():
        both |= {each.replace(":", "-bulk-"): Access(roles) for each in names.split()}
    both |= {f"dashboard-{key}": Access(STAFF) for key in ("revenue", "sales", "receivables")}
    for name in ("dashboard-spend", "dashboard-service-levels", "suggestions"):
        both[name] = Access(SIGNED_IN)
    both["figure"] = Access(SIGNED_IN, ("spend",))
    return {
        **{f"{api}{name}": access for name, access in both.items() for api in ("", "api:")},
        **dict.fromkeys(["offers", "settings", "api:inbox"], Access(SIGNED_IN)),
        **dict.fromkeys(["saved-view-add", "api:saved-view-list"], Access(SIGNED_IN)),
        "saved-view-delete": Access(ORDERERS, (view.pk,), private_to=("customer",)),
        "api:saved-view-detail": Access(colleagues, (view.pk,), ORDERERS, ("customer",)),
        "api:customer-overview": Access(STAFF, (world.customer.pk,), private_to=("provider",)),
        "api:invoice-changes": Access(
            SIGNED_IN, (things.invoice.reference,), private_to=("customer", "provider")
        ),
    }
