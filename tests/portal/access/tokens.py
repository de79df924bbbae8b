from tests.portal.access.terms import BOTH, SIGNED_IN, Access
from trunkline.accounts.models import ApiToken


def rules(world, things):
    world.api(world.orderer)
    token = ApiToken.objects.filter(user=world.orderer).last()
    owner_only = Access(frozenset({"orderer"}), (token.pk,), private_to=BOTH)
    return {
        **dict.fromkeys(["token-revoke", "api:token-detail"], owner_only),
        **dict.fromkeys(["api:token-list", "api:profile"], Access(SIGNED_IN)),
    }
