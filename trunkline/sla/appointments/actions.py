from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionForm
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.sla.appointments import operations
from trunkline.web.forms import LocalDateTimeField, LongTextField


class AppointmentForm(ActionForm):
    starts_at = LocalDateTimeField(
        label=_("When"), help_text=_("This replaces any appointment that is booked.")
    )
    note = LongTextField(label=_("Note for the customer"), required=False)


class MoveAppointmentForm(AppointmentForm):
    note = LongTextField(label=_("Reason"), required=False)


ORDER_ACTIONS.add(
    Action(
        "book-appointment",
        _("Book an appointment"),
        operations.BOOK,
        operations.book_appointment,
        _("The customer has been told."),
        AppointmentForm,
        place="inline",
    ),
    Action(
        "confirm-appointment",
        _("Confirm the appointment"),
        operations.CONFIRM,
        operations.confirm_appointment,
        _("The provider has been told."),
        place="inline",
    ),
    Action(
        "move-appointment",
        _("Move the appointment"),
        operations.MOVE,
        operations.move_appointment,
        _("The provider has been told."),
        MoveAppointmentForm,
        intro=_("If this holds the delivery up, the provider may record that as your delay."),
        place="inline",
    ),
)
