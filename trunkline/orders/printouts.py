from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order


def issue_order_form(order: Order) -> Printout:
    """Each change of price after ordering makes a further revision."""
    form, stem = order.product.order_form, f"{order.reference}-order-form"
    revision = Printout.objects.filter(
        subject_reference=order.reference, filename__startswith=stem
    ).count()
    return issue_printout(
        order,
        template=form.template,
        title=Phrase("{title}, revision {number}", title=form.title, number=revision)
        if revision
        else form.title,
        filename=f"{stem}-{revision}.pdf" if revision else f"{stem}.pdf",
        context={"order": order},
    )


def issue_delivery_report(order: Order) -> Printout:
    return issue_printout(
        order,
        template=order.product.delivery_report.template,
        title=order.product.delivery_report.title,
        filename=f"{order.reference}-delivery-report.pdf",
        context={"order": order, **order.handover},
    )
