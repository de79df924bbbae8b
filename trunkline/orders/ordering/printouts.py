from trunkline.accounts.access import Actor
from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout, issue_revision
from trunkline.core import clock
from trunkline.orders.models import Order


def issue_order_form(order: Order, revised_by: Actor | None = None) -> Printout:
    """Each change of price after ordering makes a further revision."""
    form, stem = order.product.order_form, f"{order.reference}-order-form"
    context: dict[str, object] = {
        "order": order,
        "revised_by": revised_by,
        "revised_at": revised_by and clock.now(),
    }
    return issue_revision(
        order, template=form.template, title=form.title, stem=stem, context=context
    )


def issue_delivery_report(order: Order) -> Printout:
    return issue_printout(
        order,
        template=order.product.delivery_report.template,
        title=order.product.delivery_report.title,
        filename=f"{order.reference}-delivery-report.pdf",
        context={"order": order, **order.handover},
    )
