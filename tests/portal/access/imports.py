from tests.portal.access.terms import STAFF, Access


def rules(world, things):
    return {
        **dict.fromkeys(["eligible-site-import", "api:eligible-site-import"], Access(STAFF)),
    }
