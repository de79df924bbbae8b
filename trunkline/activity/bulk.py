"""One action on several records. Each is done or refused by itself, and says which."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.activity.keying_in import is_keying_in
from trunkline.core.errors import InvalidFields, InvalidInput, Refusal
from trunkline.web.pages import Link

MOST_AT_ONCE = 100


@dataclass(frozen=True)
class BulkLink(Link):
    """The button of an action on a list's ticked rows."""

    def is_for(self, user: Any) -> bool:
        # Each step that staff key in for a customer has a receipt of its own.
        return super().is_for(user) and not is_keying_in(user, self.permission)


def bulk_links(name: str, actions: ActionSet) -> tuple[Link, ...]:
    return tuple(
        BulkLink(action.label, f"{name}-bulk-{action.name}", action.transition.permission)
        for action in actions
        if action.in_bulk
    )


class RowOutcome(NamedTuple):
    """What became of one record. Without a `problem` it was done, or can be."""

    reference: str
    subject: Any
    problem: str = ""


@dataclass(frozen=True)
class BulkAction:
    """An action as one user takes it on some of the records that they see."""

    actions: ActionSet
    action: Action
    user: User
    visible: QuerySet[Any]

    def __post_init__(self) -> None:
        needed = self.action.transition.permission
        if not self.user.has_perm(needed) or is_keying_in(self.user, needed):
            raise PermissionDenied

    def check(self, references: Sequence[str]) -> list[RowOutcome]:
        wanted = list(dict.fromkeys(each.replace("\0", "")[:60] for each in references))
        if not 0 < len(wanted) <= MOST_AT_ONCE:
            message = _("Choose from 1 to %(count)s rows.") % {"count": MOST_AT_ONCE}
            raise InvalidInput(message, field="records")
        found = self.visible.in_bulk(wanted, field_name="reference")
        return [
            self._attempt(found[each], lambda subject: None)
            if each in found
            else RowOutcome(each, None, _("There is no such record."))
            for each in wanted
        ]

    def perform(
        self, references: Sequence[str], form_for: Callable[[Any], ActionForm]
    ) -> list[RowOutcome]:
        """`form_for` gives the answers, as a form that is bound to one record."""

        def take_step(subject: Any) -> None:
            form = form_for(subject)
            if not form.is_valid():
                errors: Any = form.errors
                raise InvalidFields({name: " ".join(texts) for name, texts in errors.items()})
            with transaction.atomic():
                self.actions.perform(self.action, self.user, subject, form.cleaned_data)

        checked = self.check(references)
        return [row if row.problem else self._attempt(row.subject, take_step) for row in checked]

    def _attempt(self, subject: Any, step: Callable[[Any], None]) -> RowOutcome:
        try:
            with timezone.override(subject.agreement.zone):
                self.action.require(self.user, subject)
                step(subject)
        except Refusal as refusal:
            return RowOutcome(subject.reference, subject, " ".join(refusal.by_field.values()))
        except PermissionDenied:
            return RowOutcome(subject.reference, subject, _("This is not for you to do."))
        return RowOutcome(subject.reference, subject)
