from trunkline.accounts.access import Actor
from trunkline.accounts.custom_fields.queries import fields_on, filled_in
from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_revision
from trunkline.activity.timeline import receipt_in_words
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order, Service


def issue_order_form(order: Order, revised_by: Actor | None = None) -> Printout:
    """Each change of price after ordering makes a further revision."""
    form, stem = order.product.order_form, f"{order.reference}-order-form"
    context: dict[str, object] = {
        "order": order,
        "revised_by": revised_by,
        "revised_at": revised_by and clock.now(),
        "receipt": receipt_in_words(order, revised_by) if revised_by else order.receipt,
    }
    return issue_revision(
        order, template=form.template, title=form.title, stem=stem, context=context
    )


def issue_delivery_report(order: Order) -> Printout:
    """A corrected delivery gets a further revision."""
    of_services = fields_on(Service, for_customer=True)
    details: list[tuple[object, ...]] = []
    started = Service.objects.filter(order_items__order=order, parent=None).order_by("pk")
    for service in started if of_services else started.exclude(circuit_id=""):
        circuit = [(Phrase("Circuit id"), service.circuit_id)] if service.circuit_id else []
        details += [(service, *row) for row in (*circuit, *filled_in(of_services, service))]
    details += [(None, *row) for row in filled_in(fields_on(Order, for_customer=True), order)]
    return issue_revision(
        order,
        template=order.product.delivery_report.template,
        title=order.product.delivery_report.title,
        stem=f"{order.reference}-delivery-report",
        context={"order": order, "details": details, **order.handover},
    )
