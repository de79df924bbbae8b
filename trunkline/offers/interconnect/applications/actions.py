from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionSet, AssignForm, ReasonForm
from trunkline.offers.interconnect.applications import applicant_operations, forms, staff_operations
from trunkline.offers.interconnect.models import Application

_TOLD = _("The applicant has been told.")

APPLICATION_ACTIONS = ActionSet(
    "application",
    Action(
        "file",
        _("File the request"),
        applicant_operations.FILE,
        applicant_operations.file_application,
        _("Your request is filed."),
        place="primary",
    ),
    Action(
        "attach",
        _("Attach documents"),
        applicant_operations.EDIT,
        applicant_operations.attach_documents,
        _("Saved."),
        forms.DocumentsForm,
        intro=_("Certified copies will do (§2.3)."),
    ),
    Action(
        "withdraw",
        _("Withdraw"),
        applicant_operations.WITHDRAW,
        applicant_operations.withdraw_application,
        _("The request is withdrawn."),
        intro=_("Nothing is charged."),
        place="menu",
        is_destructive=True,
    ),
    Action(
        "complete",
        _("Mark as complete"),
        staff_operations.MARK_COMPLETE,
        staff_operations.mark_complete,
        _TOLD,
        place="primary",
    ),
    Action(
        "ask",
        _("Ask for additions"),
        staff_operations.RETURN,
        staff_operations.ask_for_additions,
        _TOLD,
        ReasonForm,
    ),
    Action(
        "sign",
        _("Record the signed agreement"),
        staff_operations.SIGN,
        staff_operations.record_signing,
        _("The agreement is in force, and its LPSS is on order."),
        forms.SigningForm,
        intro=_("The terms last proposed come into force."),
        place="primary",
    ),
    Action(
        "propose",
        _("Propose terms"),
        staff_operations.PROPOSE,
        staff_operations.propose_terms,
        _TOLD,
        forms.TermsForm,
    ),
    Action(
        "record-meeting",
        _("Record a negotiation"),
        staff_operations.RECORD_MEETING,
        staff_operations.record_meeting,
        _TOLD,
        forms.MeetingForm,
    ),
    Action(
        "assign",
        _("Assign"),
        staff_operations.ASSIGN,
        staff_operations.assign_application,
        _("Saved."),
        AssignForm,
        place="menu",
    ),
    Action(
        "refuse",
        _("Refuse"),
        staff_operations.REFUSE,
        staff_operations.refuse_application,
        _TOLD,
        ReasonForm,
        place="menu",
        is_destructive=True,
    ),
)


def applications_for(user: User) -> QuerySet[Application]:
    return Application.visible_to(user).select_related(
        "agreement__customer", "agreement__provider", "assignee"
    )
