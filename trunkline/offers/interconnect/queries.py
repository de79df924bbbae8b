from trunkline.accounts.models import Agreement
from trunkline.offers.interconnect.product_keys import LPSS
from trunkline.orders.models import Service


def lpss_of(agreement: Agreement) -> Service | None:
    return Service.objects.filter(agreement=agreement, product_key=LPSS).first()
