from tests.portal.access.terms import BOTH, Access
from trunkline.accounts.models import ApiToken


def rules(world, things):
    world.api(world.orderer)
    token = ApiToken.objects.filter(user=world.orderer).last()
    return {
        "token-revoke": Access(frozenset({"orderer"}), (token.pk,), private_to=BOTH),
    }
