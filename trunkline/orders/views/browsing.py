from typing import Any, ClassVar

from django.db.models import QuerySet, prefetch_related_objects
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.billing.queries import invoices_of_item, unbilled_charges_of_item
from trunkline.core.figures import total_of
from trunkline.core.pages import Link, ListPage
from trunkline.core.panels import Panel
from trunkline.imports.importers import import_link
from trunkline.orders import queries, tables
from trunkline.orders.actions import ORDER_ACTIONS, SERVICE_ACTIONS
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.plans import lines_of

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
        return queries.in_brief(queries.orders_for(self.user))


class QueuePage(ListPage):
    permission = Permission.PROCESS
    title = _("Work queue")
    intro = _("Open orders, nearest deadline first.")
    empty_text = _("No order is open.")
    table_class = tables.QueueTable
    filterset_class = tables.QueueFilters

    def get_queryset(self) -> QuerySet[Order]:
        return queries.in_brief(queries.open_orders(self.user))


class ServicesPage(ListPage):
    permission = Permission.VIEW
    title = _("Services")
    empty_text = _("A service appears here when its order is delivered.")
    table_class = tables.ServiceTable
    filterset_class = tables.ServiceFilters
    links = (import_link("services", Permission.ADMINISTER), NEW_ORDER)

    def get_queryset(self) -> QuerySet[Service]:
        return queries.in_brief(queries.services_for(self.user))


class OrderPage(SubjectPage):
    template_name = "orders/order.html"
    actions = ORDER_ACTIONS
    panels: ClassVar[list[Panel]] = []
    visible = staticmethod(queries.orders_for)

    def get_context(self, subject: Order) -> dict[str, Any]:
        items = list(subject.items.select_related("service"))
        return {
            "items": items,
            "lines": lines_of([(item.label, item.lines) for item in items]),
            "overview": subject.overview,
            "links": [
                (product, reverse("order-behind", args=[subject.reference, product.key]))
                for product in queries.orderable_behind(subject)
            ],
            "proposal": subject.open_proposal,
            "words": subject.product.vocabulary,
        }


class ServicePage(SubjectPage):
    template_name = "orders/service.html"
    actions = SERVICE_ACTIONS
    panels: ClassVar[list[Panel]] = []
    visible = staticmethod(queries.services_for)

    def get_context(self, subject: Service) -> dict[str, Any]:
        orders = queries.in_brief(queries.orders_for(self.user)).filter(items__service=subject)
        services = queries.in_brief(queries.services_for(self.user))
        parts = list(services.filter(parent=subject).order_by("pk"))
        invoices = invoices_of_item(subject.reference, self.user).select_related(None)
        today, running = subject.agreement.today, [part for part in parts if not part.ended_on]
        prefetch_related_objects(running, "versions__price_list")
        lines = lines_of(
            [(each.label, each.version_on(today).lines) for each in [subject, *running]]
        )
        return {
            "version": subject.version_on(today),
            "links": [
                (product, reverse("service-order", args=[subject.reference, product.key]))
                for product in queries.orderable_for(subject)
            ],
            "orders": orders.exclude(status__in=(Status.DISCARDED, Status.EXPIRED)),
            "parts": parts
            and tables.ServiceTable(
                parts, orderable=False, exclude=("customer", "customer_reference", "started_on")
            ),
            "lines": lines,
            "monthly": total_of(lines, "monthly"),
            "invoices": invoices.only("reference", "issued_on")[:INVOICES_SHOWN],
            "unbilled": unbilled_charges_of_item(subject.reference, subject.agreement_id),
        }
