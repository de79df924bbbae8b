from tests.portal.access.terms import ADMIN, Access


def rules(world, things):
    return {"own-offer-list": Access(ADMIN)}
