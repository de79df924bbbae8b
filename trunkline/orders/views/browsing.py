from typing import Any, ClassVar

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.billing.queries import invoices_of_item, unbilled_charges_of_item
from trunkline.core.pages import Link, ListPage
from trunkline.core.panels import Panel
from trunkline.orders import queries, tables
from trunkline.orders.actions import ORDER_ACTIONS, SERVICE_ACTIONS
from trunkline.orders.models import Order, Service, Status

NEW_ORDER = Link(_("New order"), "order-new", Permission.ORDER)
INVOICES_SHOWN = 6


class OrdersPage(ListPage):
    permission = Permission.VIEW
    title = _("Orders and quotes")
    empty_text = _("Nothing has been quoted or ordered yet.")
    table_class = tables.OrderTable
    filterset_class = tables.OrderFilters
    links = (NEW_ORDER,)

    def get_queryset(self) -> QuerySet[Order]:
        return queries.orders_for(self.user)


class QueuePage(ListPage):
    permission = Permission.PROCESS
    title = _("Work queue")
    intro = _("Open orders, nearest deadline first.")
    empty_text = _("No order is open.")
    table_class = tables.QueueTable
    filterset_class = tables.QueueFilters

    def get_queryset(self) -> QuerySet[Order]:
        return queries.open_orders(self.user)


class ServicesPage(ListPage):
    permission = Permission.VIEW
    title = _("Services")
    empty_text = _("A service appears here when its order is delivered.")
    table_class = tables.ServiceTable
    filterset_class = tables.ServiceFilters
    links = (NEW_ORDER,)

    def get_queryset(self) -> QuerySet[Service]:
        return queries.services_for(self.user)


class OrderPage(SubjectPage):
    template_name = "orders/order.html"
    actions = ORDER_ACTIONS
    panels: ClassVar[list[Panel]] = []
    visible = staticmethod(queries.orders_for)

    def get_context(self, subject: Order) -> dict[str, Any]:
        items = list(subject.items.select_related("service"))
        return {
            "items": items,
            "lines": [line for item in items for line in item.lines],
            "proposal": subject.open_proposal,
            "words": subject.product.vocabulary,
        }


class ServicePage(SubjectPage):
    template_name = "orders/service.html"
    actions = SERVICE_ACTIONS
    panels: ClassVar[list[Panel]] = []
    visible = staticmethod(queries.services_for)

    def get_context(self, subject: Service) -> dict[str, Any]:
        orders = queries.orders_for(self.user).filter(items__service=subject)
        return {
            "version": subject.version_on(subject.agreement.today),
            "products": queries.orderable_for(subject),
            "orders": orders.exclude(status__in=(Status.DISCARDED, Status.EXPIRED)),
            "children": queries.services_for(self.user).filter(parent=subject),
            "invoices": invoices_of_item(subject.reference, self.user)[:INVOICES_SHOWN],
            "unbilled": unbilled_charges_of_item(subject.reference, subject.agreement_id),
        }
