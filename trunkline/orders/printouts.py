from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order


def issue_order_form(order: Order) -> Printout:
    """Each change of price after ordering makes a further revision."""
    stem = f"{order.reference}-order-form"
    revision = Printout.objects.filter(
        subject_reference=order.reference, filename__startswith=stem
    ).count()
    return issue_printout(
        order,
        template="orders/print/order_form.html",
        title=Phrase("Order form, revision {number}", number=revision)
        if revision
        else Phrase("Order form"),
        filename=f"{stem}-{revision}.pdf" if revision else f"{stem}.pdf",
        context={"order": order},
    )


def issue_delivery_report(order: Order, remarks: str, signed_by: str, technician: str) -> Printout:
    return issue_printout(
        order,
        template="orders/print/delivery_report.html",
        title=Phrase("Delivery report"),
        filename=f"{order.reference}-delivery-report.pdf",
        context={
            "order": order,
            "remarks": remarks,
            "signed_by": signed_by,
            "technician": technician,
        },
    )
