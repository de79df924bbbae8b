from tests.portal.access.terms import ADMIN, PUBLIC, SIGNED_IN, Access, own
from tests.support.sellers import picture
from trunkline.infrastructure.pictures import store_picture


def rules(world, things):
    of_the_provider = ["provider-logo", "api:provider-logo", "provider-offers"]
    return {
        "brand-logo": Access(PUBLIC, (store_picture(picture(), "file"),)),
        "brand-colours": Access(PUBLIC, ("0b63c5",)),
        **dict.fromkeys(["terms-of-sale", "api:terms-of-sale"], Access(SIGNED_IN)),
        **dict.fromkeys(of_the_provider, own(ADMIN, world.provider.pk)),
    }
