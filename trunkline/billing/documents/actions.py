from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet
from trunkline.billing.disputes.operations import DISPUTE, dispute_line
from trunkline.billing.documents import forms, operations
from trunkline.billing.forms import PrivateReasonForm
from trunkline.billing.interest.actions import WITHDRAW_INTEREST
from trunkline.billing.ksef import operations as ksef
from trunkline.billing.payments.forms import PaymentForm
from trunkline.billing.payments.operations import PAY, pay_invoice
from trunkline.billing.transmissions import operations as transmissions
from trunkline.billing.write_offs.actions import write_off_action

_ISSUED = _("The credit note is issued.")
DOCUMENT_ACTIONS = ActionSet(
    "document",
    Action(
        "record-payment",
        _("Record a payment"),
        PAY,
        pay_invoice,
        _("The payment is booked."),
        PaymentForm,
        intro=_("What is paid too much stays as credit."),
    ),
    Action(
        "dispute",
        _("Dispute a line"),
        DISPUTE,
        dispute_line,
        _("The provider has been told."),
        forms.DisputeLineForm,
        intro=_("The amount is not chased until you have an answer. The rest stays due."),
    ),
    Action(
        "credit-lines",
        _("Credit lines"),
        operations.CREDIT,
        operations.credit_lines,
        _ISSUED,
        forms.CreditLinesForm,
        intro=_("This issues a credit note at once, and cannot be undone."),
        place="menu",
    ),
    Action(
        "credit-in-full",
        _("Credit in full"),
        operations.CREDIT,
        operations.credit_in_full,
        _ISSUED,
        forms.CreditInFullForm,
        intro=_("This issues a credit note at once, and cannot be undone."),
        place="menu",
        is_destructive=True,
    ),
    write_off_action("document"),
    WITHDRAW_INTEREST,
    Action(
        "record-answer",
        _("Record the platform's answer"),
        transmissions.ANSWER,
        transmissions.record_answer,
        _("Saved."),
        forms.PlatformAnswerForm,
        place="menu",
    ),
    Action(
        "hand-over-again",
        _("Hand it over again"),
        transmissions.HAND_OVER_AGAIN,
        transmissions.hand_over_again,
        _("It waits to be sent again."),
        intro=_("The e-invoice stays as it is. To change it, credit it in full and invoice again."),
        place="menu",
    ),
    Action(
        "give-out-offline",
        _("Give it to the customer now"),
        ksef.GIVE_OUT,
        ksef.give_out_offline,
        _("The customer has been told."),
        intro=_("It becomes an offline invoice, with two QR codes, and goes to KSeF when it can."),
        place="menu",
    ),
    Action(
        "keep-outside",
        _("Keep it outside the platform"),
        transmissions.KEEP_OUTSIDE,
        transmissions.keep_outside,
        _("Saved."),
        PrivateReasonForm,
        intro=_("Only where the law allows it, as during a total failure of the platform."),
        place="menu",
    ),
)
