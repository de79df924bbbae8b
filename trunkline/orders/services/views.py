from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.db.models import QuerySet, prefetch_related_objects
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column

from trunkline.accounts.custom_fields.queries import custom_columns, fields_seen_by, filled_in
from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.billing.queries import invoices_of_item, unbilled_charges_of_item
from trunkline.core.figures import total_of
from trunkline.core.money import total
from trunkline.imports.importers import import_link
from trunkline.orders.corrections.suspending import own_suspensions
from trunkline.orders.models import Service, Status
from trunkline.orders.ordering.queries import in_brief, orders_for
from trunkline.orders.ordering.views import NEW_ORDER
from trunkline.orders.plans import lines_of
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.renewals.views import FOR_SEVERAL_SERVICES
from trunkline.orders.services import queries, tables
from trunkline.orders.services.actions import SERVICE_ACTIONS
from trunkline.orders.services.recurring_charges import recurring_charges_of
from trunkline.web.pages import ListPage
from trunkline.web.panels import Panel
from trunkline.web.tables import NO_WRAP

INVOICES_SHOWN = 6


class ServicesPage(ListPage):
    """The list of the services that a user may see."""

    permission = Permission.VIEW
    title = _("Services")
    empty_text = _("A service appears here when its order is delivered.")
    table_class = tables.ServiceTable
    filterset_class = tables.ServiceFilters
    links = (import_link("services", Permission.ADMINISTER), NEW_ORDER)
    for_ticked, ticked_as = FOR_SEVERAL_SERVICES, "services"

    def get_queryset(self) -> QuerySet[Service]:
        return in_brief(queries.services_for(self.user))

    def further_columns(self, is_export: bool) -> list[tuple[str, Any]]:
        # In the order of their index, or PostgreSQL would read every service to find none.
        known = Service.objects.exclude(circuit_id="").order_by("circuit_id")
        has_ids = known.values("circuit_id").first()
        ids = [("circuit_id", Column(_("Circuit id"), attrs=NO_WRAP))] if has_ids else []
        return [*ids, *custom_columns(self.user, Service, is_export)]


class ServicePage(SubjectPage):
    template_name = "orders/service.html"
    actions = SERVICE_ACTIONS
    panels: ClassVar[list[Panel]] = []
    visible = staticmethod(queries.services_for)

    def get_context(self, subject: Service) -> dict[str, Any]:
        orders = in_brief(orders_for(self.user)).filter(items__service=subject)
        services = in_brief(queries.services_for(self.user))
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
            "custom": filled_in(fields_seen_by(self.user, Service), subject)
            if subject.custom_fields
            else [],
            "suspensions": own_suspensions(subject),
            "monthly": total_of(lines, "monthly"),
            "ramp": [
                (stretch, total(_paid_on(each, stretch.first) for each in [subject, *running]))
                for stretch in subject.own_ramp
                if stretch.last >= today
            ],
            "can_be_renewed": subject.committed_until
            and not (subject.parent_id or subject.ended_on)
            and contract_terms(subject.agreement.offer_key).can_renew(subject),
            "invoices": invoices.only("reference", "issued_on")[:INVOICES_SHOWN],
            "recurring": recurring_charges_of(subject, self.user),
            "unbilled": unbilled_charges_of_item(subject.reference, subject.agreement_id),
        }


def _paid_on(service: Service, day: date) -> Decimal:
    version = service.version_on(max(day, service.agreement.today))
    return total_of(version.as_paid_on(day).lines, "monthly")
