from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet, AssignForm, ReasonForm
from trunkline.sla.tickets import clock_stops, forms, operations, transitions

_TOLD = _("The customer has been told.")

TICKET_ACTIONS = ActionSet(
    "ticket",
    Action(
        "confirm",
        _("It works again"),
        transitions.CONFIRM,
        operations.confirm,
        _("The ticket is closed."),
        place="primary",
        in_bulk=True,
    ),
    Action(
        "reopen",
        _("Reopen"),
        transitions.REOPEN,
        operations.reopen,
        _("The ticket is open again."),
        ReasonForm,
    ),
    Action(
        "contest-stop",
        _("Contest a stop"),
        transitions.CONTEST_STOP,
        clock_stops.contest_stop,
        _("The provider has been told."),
        forms.ContestForm,
    ),
    Action(
        "restore",
        _("Restore"),
        transitions.RESTORE,
        operations.restore,
        _TOLD,
        forms.RestoreForm,
        place="primary",
    ),
    Action(
        "diagnose",
        _("Diagnose"),
        transitions.DIAGNOSE,
        operations.diagnose,
        _TOLD,
        forms.DiagnosisForm,
    ),
    Action(
        "stop-clock",
        _("Stop the clock"),
        transitions.STOP_CLOCK,
        clock_stops.stop_clock,
        _TOLD,
        forms.StopForm,
    ),
    Action(
        "restart-clock",
        _("Restart the clock"),
        transitions.RESTART_CLOCK,
        clock_stops.restart_clock,
        _TOLD,
        forms.RestartForm,
    ),
    Action(
        "review-stop",
        _("Review a stop"),
        transitions.REVIEW_STOP,
        clock_stops.review_stop,
        _TOLD,
        forms.ReviewForm,
    ),
    Action(
        "assign",
        _("Assign"),
        transitions.ASSIGN_TICKET,
        operations.assign,
        _("Saved."),
        AssignForm,
        place="menu",
        in_bulk=True,
    ),
    Action(
        "correct",
        _("Correct the record"),
        transitions.CORRECT,
        operations.correct,
        _TOLD,
        forms.CorrectionForm,
        intro=_("Penalties and charges are worked out again, and only a difference is posted."),
        place="menu",
    ),
)
