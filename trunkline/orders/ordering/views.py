from typing import Any, ClassVar

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.queries import custom_columns, fields_seen_by, filled_in
from trunkline.accounts.roles import Permission
from trunkline.activity.bulk import bulk_links
from trunkline.activity.views import SubjectPage
from trunkline.orders.models import Order
from trunkline.orders.ordering import queries, tables
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.orders.plans import lines_of
from trunkline.web.pages import Link, ListPage
from trunkline.web.paging import Paginator
from trunkline.web.panels import Panel

NEW_ORDER = Link(_("New order"), "order-new", Permission.ORDER)


class OrdersPage(ListPage):
    permission = Permission.VIEW
    title = _("Orders and quotes")
    empty_text = _("Nothing has been quoted or ordered yet.")
    table_class = tables.OrderTable
    filterset_class = tables.OrderFilters
    links = (NEW_ORDER,)
    for_ticked = bulk_links("order", ORDER_ACTIONS)

    def get_queryset(self) -> QuerySet[Order]:
        return queries.in_brief(queries.orders_for(self.user))

    def further_columns(self, is_export: bool) -> list[tuple[str, Any]]:
        return custom_columns(self.user, Order, is_export)


class QueuePage(ListPage):
    permission = Permission.OVERSEE
    title = _("Work queue")
    intro = _("Open orders, nearest deadline first.")
    empty_text = _("No order is open.")
    table_class = tables.QueueTable
    filterset_class = tables.QueueFilters
    for_ticked = OrdersPage.for_ticked

    def get_queryset(self) -> QuerySet[Order]:
        return queries.in_brief(queries.open_orders(self.user))


ITEMS_ON_A_PAGE = 200


class OrderPage(SubjectPage):
    template_name = "orders/order.html"
    actions = ORDER_ACTIONS
    panels: ClassVar[list[Panel]] = []
    visible = staticmethod(queries.orders_for)

    def get_context(self, subject: Order) -> dict[str, Any]:
        items = Paginator(subject.items.select_related("service"), ITEMS_ON_A_PAGE)
        page = items.get_page(self.request.GET.get("page"))
        return {
            "page": page,
            "items": list(page),
            "lines": subject.lines
            if page.has_other_pages()
            else lines_of([(item.label, item.lines) for item in page]),
            "overview": subject.overview,
            "custom": filled_in(fields_seen_by(self.user, Order), subject)
            if subject.custom_fields
            else [],
            "links": [
                (product, reverse("order-behind", args=[subject.reference, product.key]))
                for product in queries.orderable_behind(subject)
            ],
            "can_order_again": subject.placed_at and queries.can_order_again(subject),
            "proposal": subject.open_proposal,
            "void": subject.void_terms,
            "words": subject.product.vocabulary,
        }
