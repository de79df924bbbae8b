"""A row of a transition table. It decides both which buttons show and what is allowed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.receipts import current_receipt
from trunkline.accounts.roles import Permission
from trunkline.core.errors import WrongState
from trunkline.infrastructure.locking import lock


@dataclass(frozen=True)
class Transition:
    """Who may take a step, from which statuses (None for any), and where it leads.

    Without a `target` the status stays. `when` is any further condition on the subject, and
    `unless` says why the step is refused when that fails. `by` narrows down which of the users
    who see the subject may take it. `missed` are the statuses that say that its time has passed;
    from those, staff can still key in a customer's step that came in time.
    """

    permission: Permission
    sources: Collection[str] | None
    target: str | None = None
    when: Callable[[Any], bool] | None = None
    unless: StrOrPromise = ""
    by: Callable[[Any, Any], bool] | None = None
    missed: Collection[str] = ()

    def only(self, condition: Callable[[Any], bool]) -> "Transition":
        """The same step, for fewer subjects."""
        return replace(self, when=lambda subject: condition(subject) and self.is_open(subject))

    def is_open(self, subject: Any) -> bool:
        return self._starts_from(subject) and (self.when is None or self.when(subject))

    def may_have_come_in_time(self, actor: Any, subject: Any) -> bool:
        """Until staff have said when it came."""
        is_missed = bool(self.missed) and subject.status in self.missed
        return is_missed and not (actor.customer_id or current_receipt())

    def _starts_from(self, subject: Any) -> bool:
        if self.sources is None or subject.status in self.sources:
            return True
        return subject.status in self.missed and current_receipt() is not None

    def is_for(self, actor: Actor, subject: object) -> bool:
        return actor.has_perm(self.permission) and (self.by is None or self.by(actor, subject))

    def allows(self, actor: Actor, subject: object) -> bool:
        return self.is_for(actor, subject) and (
            self.is_open(subject) or self.may_have_come_in_time(actor, subject)
        )

    def begin(self, actor: Actor, subject: Any) -> None:
        """Lock the subject, check the step, and set the new status for the caller to save."""
        authorize(actor, self.permission, subject)
        if not self.is_for(actor, subject):
            raise PermissionDenied
        lock(subject)
        if not self.is_open(subject):
            raise self.refusal(subject)
        if self.target:
            subject.status = self.target

    def refusal(self, subject: Any) -> WrongState:
        if self.unless and self._starts_from(subject):
            return WrongState(self.unless)
        return WrongState(
            _("This cannot be done to %(reference)s now. Its status is: %(status)s.")
            % {"reference": subject.reference, "status": subject.get_status_display()}
        )
