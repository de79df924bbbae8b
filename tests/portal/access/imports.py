from tests.portal.access.terms import ADMIN, COMMENTERS, SIGNED_IN, STAFF, Access
from tests.support.importing import Sent


def rules(world, things):
    content = f"code,name,latitude,longitude\nZ,{things.marker},1,1\n"
    sent = Sent(world, "exchanges", content, name=f"{things.marker}.csv")
    of_the_import = Access(STAFF, (sent.id,), private_to=("provider",))
    in_force = (things.service.latest_version.price_list_id, "csv")
    pages = {
        "import-list": Access(COMMENTERS),
        "import-add": Access(STAFF, ("exchanges",)),
        "import-kind-template": Access(STAFF, ("exchanges",)),
        **{
            f"import-{name}": of_the_import for name in ("problems", "answer", "confirm", "discard")
        },
        "customer-export": Access(ADMIN, (world.customer.pk,)),
        "price-list-export": Access(SIGNED_IN, in_force),
    }
    return {
        **pages,
        **{f"api:{name}": access for name, access in pages.items()},
        "import": of_the_import,
        "api:import-detail": of_the_import,
        "api:import-kind-list": Access(COMMENTERS),
    }
