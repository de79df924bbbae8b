"""An unpaid invoice can be taken from the deposit, after a mise en demeure (article 9.3)."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.activity import timeline
from trunkline.activity.actions import Action
from trunkline.activity.printouts import issue_printout
from trunkline.billing.deposits.operations import draw_for
from trunkline.billing.models import Document
from trunkline.billing.queries import live_deposits
from trunkline.billing.reminders.consequences import when_overdue
from trunkline.catalog.queries import tariff_today
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.offers.fibre.product_keys import OFFER_KEY


def _notice_ends(invoice: Document, sent_on: date) -> date:
    return sent_on + tariff_today(invoice.agreement).limit("deposit_notice_days") * DAY


def _may_draw(invoice: Document) -> bool:
    sent_on = invoice.item.demanded_on
    return (
        sent_on is not None
        and invoice.agreement.today > _notice_ends(invoice, sent_on)
        and live_deposits(invoice.agreement).filter(held__gt=0).exists()
    )


GIVE_FORMAL_NOTICE = when_overdue(OFFER_KEY, lambda invoice: not invoice.item.demanded_on)
DRAW_ON_DEPOSIT = when_overdue(OFFER_KEY, _may_draw)


@transaction.atomic
def give_formal_notice(*, actor: Actor, document: Document) -> None:
    lock(document.account)
    GIVE_FORMAL_NOTICE.begin(actor, document)
    item, today = document.item, document.agreement.today
    item.demanded_on = today
    item.save()
    sentence = Phrase(
        "Formal notice to pay {amount} by {day}. After that it can be taken from the deposit.",
        amount=Money(item.undisputed, item.currency),
        day=_notice_ends(document, today),
        clause="Art. 9.3",
    )
    letter = issue_printout(
        document,
        template="billing/print/reminder.html",
        title=Phrase("Formal notice"),
        filename=f"{document.reference}-mise-en-demeure.pdf",
        context={"items": [item], "overdue": item.undisputed, "demand": sentence},
    )
    timeline.record(document, actor, sentence, tell=document.customer_addresses(), enclose=[letter])


@transaction.atomic
def draw_on_deposit(*, actor: Actor, document: Document) -> None:
    lock(document.account)
    DRAW_ON_DEPOSIT.begin(actor, document)
    draw_for(actor, document)


_TOLD = _("The customer has been told.")
OVERDUE_STEPS = [
    Action(
        "formal-notice",
        _("Give formal notice"),
        GIVE_FORMAL_NOTICE,
        give_formal_notice,
        _TOLD,
        intro=_("This mails the mise en demeure of article 9.3. Its days count from today."),
    ),
    Action(
        "draw-on-deposit",
        _("Take it from the deposit"),
        DRAW_ON_DEPOSIT,
        draw_on_deposit,
        _TOLD,
        intro=_("The customer must then make the deposit up. Tell them by registered letter too."),
    ),
]
