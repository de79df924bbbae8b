from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout, issue_revision
from trunkline.orders.models import Order


def issue_order_form(order: Order) -> Printout:
    """Each change of price after ordering makes a further revision."""
    form, stem = order.product.order_form, f"{order.reference}-order-form"
    return issue_revision(
        order, template=form.template, title=form.title, stem=stem, context={"order": order}
    )


def issue_delivery_report(order: Order) -> Printout:
    return issue_printout(
        order,
        template=order.product.delivery_report.template,
        title=order.product.delivery_report.title,
        filename=f"{order.reference}-delivery-report.pdf",
        context={"order": order, **order.handover},
    )
