from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet
from trunkline.orders.sales import editing, forms, sending, transitions
from trunkline.orders.sales.accepting import accept_quote

_SAVED = _("Saved.")

SALES_QUOTE_ACTIONS = ActionSet(
    "quote",
    Action(
        "send",
        _("Send"),
        transitions.SEND,
        sending.send_quote,
        _("Its prices are fixed."),
        intro=_(
            "The customer gets it as a PDF. If its discount is above the provider's limit, a"
            " second person must approve it first."
        ),
        place="primary",
    ),
    Action(
        "set-terms",
        _("Terms and discount"),
        transitions.EDIT,
        editing.set_quote_terms,
        _SAVED,
        forms.QuoteTermsForm,
    ),
    Action(
        "price-line",
        _("Change a line's price"),
        transitions.PRICE_LINE,
        editing.price_line,
        _SAVED,
        forms.LinePriceForm,
        place="menu",
    ),
    Action(
        "add-line",
        _("Add an extra line"),
        transitions.EDIT_SERVICES,
        editing.add_extra_line,
        _SAVED,
        forms.ExtraLineForm,
        intro=_("A one-off amount, such as construction charges. It is charged on delivery."),
        place="menu",
    ),
    Action(
        "take-out",
        _("Take something out"),
        transitions.EDIT_SERVICES,
        editing.take_out,
        _SAVED,
        forms.TakeOutForm,
        place="menu",
    ),
    Action(
        "approve",
        _("Approve and send"),
        transitions.APPROVE,
        sending.approve_quote,
        _("The quote is on its way."),
        place="primary",
    ),
    Action(
        "send-back",
        _("Do not approve"),
        transitions.SEND_BACK,
        sending.send_back,
        _("It is a draft again."),
        forms.SendBackForm,
    ),
    Action(
        "revise",
        _("Revise"),
        transitions.REVISE,
        sending.revise_quote,
        _("It is a draft again."),
        intro=_("What was sent is kept, but can no longer be accepted."),
    ),
    Action(
        "mark-lost",
        _("Mark as lost"),
        transitions.MARK_LOST,
        sending.mark_lost,
        _SAVED,
        forms.LostForm,
        intro=_("Only staff read this."),
        place="menu",
        is_destructive=True,
    ),
    Action(
        "accept",
        _("Accept the quote"),
        transitions.ACCEPT,
        accept_quote,
        _("The quote is accepted. Its orders are listed on this page."),
        forms.AcceptQuoteForm,
        intro=_("This orders all its services, at these prices."),
        place="primary",
    ),
    Action(
        "decline",
        _("Decline"),
        transitions.DECLINE,
        sending.decline_quote,
        _("The provider has been told."),
        forms.DeclineQuoteForm,
    ),
)
