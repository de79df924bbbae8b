"""An action joins a transition, a form and an operation.

Declared once, it becomes a button, a dialog and an API endpoint.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from django import forms
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.accounts.queries import people_of
from trunkline.accounts.receipts import current_receipt
from trunkline.accounts.roles import Permission
from trunkline.activity import operations
from trunkline.activity.timeline import possible_since
from trunkline.activity.transitions import Transition
from trunkline.activity.uploads import FilesField
from trunkline.core.figures import Figure
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.web.forms import AnyAmountField, LongTextField


class ActionForm(forms.Form):
    """What an action asks before it is taken.

    Its cleaned data are the operation's keyword arguments.

    One that `edits` starts from the subject's own values, and replaces them. One that sets an
    `intro` for its subject shows that in place of the action's. A link to its dialog may
    fill in the fields that are named in `linkable`.
    """

    edits = False
    linkable: tuple[str, ...] = ()
    intro: StrOrPromise = ""

    def __init__(self, *args: Any, subject: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.subject, self.user = subject, user
        for field in self.fields.values():
            if isinstance(field, AnyAmountField):
                field.currency = subject.currency
        self.prepare()

    def prepare(self) -> None:
        """Fit choices and initial values to the subject."""


class ReasonForm(ActionForm):
    """The form of a step that asks only why."""

    reason = LongTextField(label=_("Reason"), help_text=_("The other side reads this."))


class AssignForm(ActionForm):
    edits = True

    assignee = forms.ModelChoiceField(
        User.objects.none(), label=_("Assignee"), required=False, empty_label=_("Nobody")
    )

    def prepare(self) -> None:
        field: Any = self.fields["assignee"]
        field.queryset = people_of(self.subject.agreement.provider)
        field.initial = self.subject.assignee_id or self.user.pk


class CommentForm(ActionForm):
    text = LongTextField(label=_("Comment"), required=False)
    files = FilesField()  # type: ignore[assignment]
    private = forms.BooleanField(label=_("Private note, for staff only"), required=False)

    def prepare(self) -> None:
        if not self.user.has_perm(Permission.OVERSEE):
            del self.fields["private"]


@dataclass(frozen=True)
class Action:
    """A step that can be taken on a record: its transition, its form and its operation.

    `fee` tells what the action will cost, which is shown before the click. `effects` is for a
    correction: given its subject and a function that takes the step, it says what that would
    change, and leaves nothing behind. Its dialog shows this first.

    `place` is where its button goes: first in line, beside that, in the menu, or nowhere because
    the page has its own control. An action without a form to fill in or a question takes one click.
    """

    name: str
    label: StrOrPromise
    transition: Transition
    operation: Callable[..., object]
    done_message: StrOrPromise
    form: type[ActionForm] = ActionForm
    intro: StrOrPromise = ""
    place: Literal["primary", "secondary", "menu", "inline"] = "secondary"
    is_destructive: bool = False
    fee: Callable[[Any], Figure] | None = None
    effects: Callable[[Any, Callable[[], None]], list[Phrase]] | None = None
    # Whether it can be taken on a list's ticked rows. Not for one with a fee or effects to show.
    in_bulk: bool = False

    @property
    def is_one_click(self) -> bool:
        asks = any(not field.widget.is_hidden for field in self.form.base_fields.values())
        return not (asks or self.intro or self.fee)

    def require(self, user: User, subject: object) -> None:
        if not self.transition.is_for(user, subject):
            raise PermissionDenied
        if not self.transition.allows(user, subject):
            raise self.transition.refusal(subject)

    def require_possible_then(self, subject: Any) -> None:
        """A step that is keyed in cannot have come before there was anything to take it on."""
        if receipt := current_receipt():
            since = possible_since(subject, self.transition.sources)
            receipt.require_since(since, subject.agreement.zone)


class ActionSet:
    """What can be done to one kind of subject. Higher packages add their own actions to it.

    `argument` is the name under which operations take the subject.
    """

    def __init__(self, argument: str, *actions: Action) -> None:
        self.argument = argument
        self._actions = Registry[Action]()
        self.add(*actions, _COMMENT)

    def add(self, *actions: Action) -> None:
        for action in actions:
            self._actions.register(action.name, action)

    def __iter__(self) -> Iterator[Action]:
        return iter(self._actions)

    def available(self, user: User, subject: object) -> list[Action]:
        return [action for action in self if action.transition.allows(user, subject)]

    def perform(self, action: Action, user: User, subject: Any, answers: dict[str, Any]) -> None:
        argument = "subject" if action is _COMMENT else self.argument
        action.require_possible_then(subject)
        action.operation(actor=user, **{argument: subject}, **answers)

    def effects_of(
        self, action: Action, user: User, subject: Any, answers: dict[str, Any]
    ) -> list[Phrase]:
        assert action.effects is not None
        copy = type(subject).objects.get(pk=subject.pk)
        return action.effects(copy, lambda: self.perform(action, user, copy, answers))


_COMMENT = Action(
    "comment",
    _("Comment"),
    operations.COMMENT,
    operations.comment,
    _("Added to the timeline."),
    CommentForm,
    place="inline",
)
