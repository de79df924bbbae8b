from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from trunkline.integrations.tmf.bills import AppliedRates, CustomerBills
from trunkline.integrations.tmf.catalog import ProductOfferings, ProductSpecifications
from trunkline.integrations.tmf.endpoints import ForumResource, ResourceDetail, ResourceList
from trunkline.integrations.tmf.events import FEEDS
from trunkline.integrations.tmf.hub import Hub, HubListener
from trunkline.integrations.tmf.inventory import InventoryProducts
from trunkline.integrations.tmf.ordering import CancellationList, ProductOrderList
from trunkline.integrations.tmf.orders import OrderCancellations, ProductOrders
from trunkline.integrations.tmf.prices import ProductOfferingPrices
from trunkline.integrations.tmf.tickets import (
    TroubleTicketDetail,
    TroubleTicketList,
    TroubleTickets,
)

app_name = "tmf"
_KEY = "(?P<key>[^/]+)"


def _routes(
    resource: ForumResource,
    many: type[ResourceList] = ResourceList,
    one: type[ResourceDetail] = ResourceDetail,
) -> list[URLPattern]:
    stem = f"^{resource.api}/v4/{resource.name}"
    return [
        re_path(f"{stem}/?$", many.as_view(resource=resource), name=f"{resource.name}-list"),
        re_path(f"{stem}/{_KEY}/?$", one.as_view(resource=resource), name=resource.name),
    ]


def _hub(api: str) -> list[URLPattern]:
    return [
        re_path(f"^{api}/v4/hub/?$", Hub.as_view(api=api), name=f"{api}-hub"),
        re_path(f"^{api}/v4/hub/{_KEY}/?$", HubListener.as_view(api=api), name=f"{api}-listener"),
    ]


@csrf_exempt
@login_not_required
def not_supported(request: HttpRequest) -> HttpResponse:
    message = _("This part of the TM Forum's APIs is not supported.")
    return HttpResponse(message, status=404, content_type="text/plain")


urlpatterns = [
    *_routes(ProductOfferings()),
    *_routes(ProductSpecifications()),
    *_routes(ProductOfferingPrices()),
    *_routes(ProductOrders(), ProductOrderList),
    *_routes(OrderCancellations(), CancellationList),
    *_routes(InventoryProducts()),
    *_routes(TroubleTickets(), TroubleTicketList, TroubleTicketDetail),
    *_routes(CustomerBills()),
    *_routes(AppliedRates()),
    *(route for api in FEEDS for route in _hub(api)),
    re_path(r"", not_supported, name="unknown"),
]
