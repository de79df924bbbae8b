"""What an offer lets the provider do about an unpaid invoice. Staff take each step themselves."""

from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action
from trunkline.activity.transitions import Transition
from trunkline.billing.documents.actions import DOCUMENT_ACTIONS
from trunkline.billing.models import Document

_CONSEQUENCES: list[Action] = []


def when_overdue(offer_key: str, condition: Callable[[Document], bool]) -> Transition:
    return Transition(
        Permission.BILL,
        None,
        when=lambda document: (
            document.agreement.offer_key == offer_key
            and document.item.is_chased
            and condition(document)
        ),
        unless=_("The offer does not allow this for this invoice now."),
    )


def add_consequences(*actions: Action) -> None:
    _CONSEQUENCES.extend(actions)
    DOCUMENT_ACTIONS.add(*actions)


def open_consequences(document: Document) -> list[Action]:
    return [action for action in _CONSEQUENCES if action.transition.is_open(document)]
