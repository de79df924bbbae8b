from tests.portal.access.terms import ADMIN, SIGNED_IN, Access
from tests.support.own_offers import OwnCarrier, masts
from trunkline.offers.defined.versions.operations import save_draft


def rules(world, things):
    tree = masts(key="sheets")
    version = OwnCarrier(world).publish(tree)
    save_draft(actor=world.admin, tree=tree)
    sheets = ["own-offer-version", "own-offer-version-pdf", "api:own-offer-version"]
    of_offer = [f"api:own-offer-{p}" for p in ("detail", "draft", "publish", "preview", "history")]
    pages = ("examples", "history", "text", "yaml", "publish", "trial", "discard")
    of_offer += ["own-offer-draft", *(f"own-offer-draft-{page}" for page in pages)]
    of_part = [f"own-offer-draft-{page}" for page in ("part", "remove", "move")]
    return {
        **dict.fromkeys(sheets, Access(SIGNED_IN, (version.pk,), private_to=("customer",))),
        **dict.fromkeys(["api:own-offer-list", "api:own-offer-check"], Access(ADMIN)),
        **dict.fromkeys(of_offer, Access(ADMIN, ("sheets",))),
        **dict.fromkeys(of_part, Access(ADMIN, ("sheets", "products/mast/lines/rent"))),
        **dict.fromkeys(["own-offer-list", "own-offer-add", "own-offer-import"], Access(ADMIN)),
        "own-offer-draft-product": Access(ADMIN, ("sheets", "mast")),
        "own-offer-starter": Access(ADMIN, ("ethernet",)),
    }
