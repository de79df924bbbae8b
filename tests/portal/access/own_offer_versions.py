from tests.portal.access.terms import ADMIN, SIGNED_IN, Access
from tests.support.own_offers import OwnCarrier, masts
from trunkline.offers.defined.versions.operations import save_draft


def rules(world, things):
    tree = masts(key="sheets", name=things.marker)
    version = OwnCarrier(world).publish(tree)
    save_draft(actor=world.admin, tree=tree)
    sheets = ["own-offer-version", "own-offer-version-pdf", "api:own-offer-version"]
    of_offer = [f"api:own-offer-{part}" for part in ("detail", "draft", "publish")]
    return {
        **dict.fromkeys(sheets, Access(SIGNED_IN, (version.pk,), private_to=("customer",))),
        **dict.fromkeys(["api:own-offer-list", "api:own-offer-check"], Access(ADMIN)),
        **dict.fromkeys(of_offer, Access(ADMIN, ("sheets",))),
    }
