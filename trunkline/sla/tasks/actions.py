from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionForm, ActionSet, AssignForm
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.sla.tasks import operations
from trunkline.sla.tasks.models import Task
from trunkline.web.forms import LongTextField


class TaskNoteForm(ActionForm):
    note = LongTextField(label=_("Note"), help_text=_("Only staff read this."), required=False)


class FinishTaskForm(TaskNoteForm):
    done_on = forms.DateField(label=_("Done on"))
    field_order = ["done_on"]
    prefilled = ("done_on",)

    def prepare(self) -> None:
        self.fields["done_on"].initial = self.subject.agreement.today


class UpdateTaskForm(TaskNoteForm):
    edits = True

    expected_on = forms.DateField(
        label=_("Expected on"), help_text=_("Empty to follow the plan."), required=False
    )
    supplier_reference = forms.CharField(
        label=_("Supplier's reference"), max_length=60, required=False
    )
    field_order = ["expected_on", "supplier_reference"]

    def prepare(self) -> None:
        for name in self.field_order:
            self.fields[name].initial = getattr(self.subject, name)


class AddTaskForm(ActionForm):
    name = forms.CharField(label=_("Name"), max_length=60)
    team = forms.CharField(label=_("Team"), max_length=60)
    days = forms.IntegerField(label=_("Working days"), min_value=0, max_value=500, initial=1)
    holds_up = forms.ModelChoiceField(
        Task.objects.none(),
        label=_("The task that waits for it"),
        to_field_name="reference",
        required=False,
        empty_label=_("None"),
    )
    is_milestone = forms.BooleanField(label=_("The customer sees it"), required=False)
    is_customers = forms.BooleanField(label=_("It is the customer's to do"), required=False)

    def prepare(self) -> None:
        field: Any = self.fields["holds_up"]
        field.queryset = self.subject.tasks.filter(status__in=Task.LEFT)
        field.label_from_instance = lambda task: str(task.label)


TASK_ACTIONS = ActionSet(
    "task",
    Action(
        "finish",
        _("Mark as done"),
        operations.WORK,
        operations.finish_task,
        _("Saved."),
        FinishTaskForm,
        place="primary",
        in_bulk=True,
    ),
    Action(
        "set-date",
        _("Date and supplier"),
        operations.WORK,
        operations.update_task,
        _("Saved."),
        UpdateTaskForm,
    ),
    Action(
        "assign",
        _("Assign"),
        operations.WORK,
        operations.assign_task,
        _("Saved."),
        AssignForm,
        in_bulk=True,
    ),
    Action(
        "skip",
        _("Mark as not needed"),
        operations.WORK,
        operations.skip_task,
        _("Saved."),
        TaskNoteForm,
        place="menu",
        in_bulk=True,
    ),
    Action(
        "reopen",
        _("Open it again"),
        operations.REOPEN,
        operations.reopen_task,
        _("Saved."),
        TaskNoteForm,
    ),
)
ORDER_ACTIONS.add(
    Action(
        "plan-delivery",
        _("Make its tasks"),
        operations.PLAN,
        operations.plan_delivery,
        _("Saved."),
        place="inline",
    ),
    Action(
        "add-task",
        _("Add a task"),
        operations.ADD,
        operations.add_task,
        _("Saved."),
        AddTaskForm,
        place="inline",
    ),
)
