from tests.portal.access.terms import BOTH, SIGNED_IN, Access
from trunkline.activity.models import Notification


def rules(world, things):
    notification = Notification.objects.filter(user=world.orderer).last()
    own = Access(frozenset({"orderer"}), (notification.pk,), private_to=BOTH)
    pages = ["notification-list", "notification-read-all", "notification-preferences"]
    return {
        **dict.fromkeys([*pages, *(f"api:{name}" for name in pages)], Access(SIGNED_IN)),
        **dict.fromkeys(["notification", "api:notification-detail", "api:notification-read"], own),
    }
