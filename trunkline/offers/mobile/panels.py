from trunkline.accounts.models import User
from trunkline.offers.mobile.models import BundleUse, SimBill
from trunkline.offers.mobile.product_keys import BUNDLE, SIM
from trunkline.orders.models import Service
from trunkline.web.panels import Panel

PERIODS_SHOWN = 12


def _bills(service: Service, user: User) -> dict[str, object] | None:
    if service.product_key != SIM:
        return None
    return {
        "bills": SimBill.objects.filter(service=service)
        .select_related("period__agreement")
        .order_by("-period__first_day")[:PERIODS_SHOWN]
    }


def _bundle(service: Service, user: User) -> dict[str, object] | None:
    use = (
        BundleUse.objects.filter(service=service).first() if service.product_key == BUNDLE else None
    )
    return {"use": use} if use else None


SERVICE_PANELS = [Panel("mobile/_bills.html", _bills), Panel("mobile/_bundle.html", _bundle)]
