from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.activity.uploads import FilesField
from trunkline.offers.leased_lines.agreements import LeasedLineForm
from trunkline.offers.leased_lines.circuits import Speed
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.studies import operations
from trunkline.web.forms import LongTextField, show_only_for


class StudyForm(LeasedLineForm):
    kind = forms.ChoiceField(
        label=_("What for"), choices=Study.Kind.choices, widget=forms.RadioSelect
    )
    speed = forms.ChoiceField(label=_("Speed"), choices=Speed.choices, required=False)
    count = forms.IntegerField(
        label=_("Circuits"), min_value=1, max_value=1000, initial=1, required=False
    )
    description = LongTextField(label=_("Sites, speeds and wishes"))
    files = FilesField()  # type: ignore[assignment]

    show_only_for(speed, "kind", [Study.Kind.CIRCUITS])
    show_only_for(count, "kind", [Study.Kind.CIRCUITS])


class StudyAnswerForm(ActionForm):
    is_feasible = forms.BooleanField(label=_("It is feasible"), initial=True, required=False)
    delivery_days = forms.IntegerField(
        label=_("Days for delivery"),
        help_text=_("From the DIT. They set the order's due date."),
        min_value=1,
        max_value=1000,
        required=False,
    )
    findings = LongTextField(label=_("Findings"))
    files = FilesField()  # type: ignore[assignment]

    def prepare(self) -> None:
        if self.subject.kind == Study.Kind.CIRCUITS:
            del self.fields["delivery_days"]
        if self.subject.kind == Study.Kind.PROTECTION:
            self.fields["is_feasible"].help_text = _(
                "At 2 and 34 Mbit/s, only if a fibre ring serves the site."
            )


STUDY_ACTIONS = ActionSet(
    "study",
    Action(
        "answer",
        pgettext_lazy("button", "Answer"),
        operations.ANSWER,
        operations.answer_study,
        _("The customer has been told."),
        StudyAnswerForm,
        place="primary",
    ),
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw_study,
        _("Withdrawn."),
        intro=_("Nothing is charged."),
        is_destructive=True,
    ),
)
