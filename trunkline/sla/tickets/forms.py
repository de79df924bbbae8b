from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import ActionForm
from trunkline.activity.uploads import FilesField
from trunkline.core.phrases import Money, Phrase
from trunkline.orders.models import Service
from trunkline.sla.models import ClockStop, Outage, Ticket
from trunkline.sla.tickets.assessing import visit_fee
from trunkline.sla.tickets.queries import repairable_services, severities_in_use
from trunkline.sla.tickets.service_field import ServiceField, service_label
from trunkline.sla.tickets.terms import FaultCause, StopReason
from trunkline.web.forms import LocalDateTimeField, LongTextField, show_only_for

_NOW_IF_EMPTY = _("If left empty, it is the present time.")
_BY_HAND = (Ticket.Channel.PHONE, Ticket.Channel.FAX, Ticket.Channel.PROVIDER)


def optional_time(
    label: StrOrPromise, help_text: StrOrPromise = _NOW_IF_EMPTY
) -> LocalDateTimeField:
    return LocalDateTimeField(label=label, help_text=help_text, required=False)


def _offer(field: Any, kinds: Mapping[str, FaultCause | StopReason]) -> None:
    field.choices = [
        (key, f"{kind.label} ({kind.clause})" if kind.clause else kind.label)
        for key, kind in kinds.items()
    ]


class ReportForm(forms.Form):
    service = ServiceField()
    severity = forms.CharField(
        label=_("Severity"),
        max_length=40,
        required=False,
        help_text=_("It sets the time to repair."),
    )
    description = LongTextField(label=_("What is wrong?"))
    contact = forms.CharField(label=_("Whom to call"), max_length=200, required=False)
    channel = forms.ChoiceField(
        label=_("It came by"), choices=[(c.value, c.label) for c in _BY_HAND], initial="phone"
    )
    reported_at = optional_time(_("It came on"))
    files = FilesField()  # type: ignore[assignment]

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["service"]
        field.offer(repairable_services(user))
        self._offer_severities(user)
        if not user.has_perm(Permission.OVERSEE):
            del self.fields["channel"], self.fields["reported_at"]

    def _offer_severities(self, user: User) -> None:
        """Those of the chosen service. The page asks for them again when another is chosen."""
        by_product = severities_in_use(user)
        if not by_product:
            del self.fields["severity"]
            return
        reference = str(self["service"].value() or "").strip().upper()
        chosen = (
            repairable_services(user).filter(reference=reference).first()
            if reference.isprintable()
            else None
        )
        own = by_product.get(chosen.product_key) if chosen else None
        menu = (
            forms.Select(choices=[("", _("Choose…")), *own.items()]) if own else forms.HiddenInput()
        )
        self.fields["severity"].widget = menu
        self.fields["service"].widget.attrs |= {
            "hx-get": reverse("ticket-add"),
            "hx-trigger": "change",
            "hx-target": "#severity",
            "hx-select": "#severity",
            "hx-swap": "outerHTML",
        }


class ServicesForm(forms.Form):
    services = forms.ModelMultipleChoiceField(
        Service.objects.none(),
        label=_("Services affected"),
        to_field_name="reference",
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, services: QuerySet[Service], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["services"]
        field.label_from_instance = lambda service: f"{service_label(service)} · {service.customer}"
        field.queryset = services


def _priced(cause: FaultCause, ticket: Ticket) -> FaultCause:
    """So that staff see what a finding will cost the customer before they give it."""
    if not (ticket.pk and (fee := visit_fee(ticket, cause))):
        return cause
    amount = Money(fee.amount, ticket.currency)
    label = Phrase("{cause}; the visit costs {fee}", cause=cause.label, fee=amount)
    return replace(cause, label=str(label))


class CauseForm(ActionForm):
    cause = forms.ChoiceField(label=_("Cause"), widget=forms.RadioSelect)
    agreed_due_at = optional_time(_("Repair time agreed with the customer"), "")
    prefilled = ("cause", "diagnosis")
    edits = True

    def prepare(self) -> None:
        ticket: Ticket = self.subject
        causes = ticket.terms.causes
        _offer(self.fields["cause"], {key: _priced(each, ticket) for key, each in causes.items()})
        agreed = [key for key, cause in ticket.terms.causes.items() if cause.needs_agreed_time]
        show_only_for(self.fields["agreed_due_at"], "cause", agreed)
        self.initial = {"cause": ticket.cause_key or None, "diagnosis": ticket.diagnosis}
        self.start_from("agreed_due_at")

    def start_from(self, *names: str) -> None:
        for name in names:
            moment = getattr(self.subject, name)
            self.initial[name] = moment and self.subject.local(moment).replace(tzinfo=None)

    def clean(self) -> dict[str, object]:
        # An untouched time stays as stored: typed again, the hour that repeats in autumn is lost.
        untouched = [n for n in self.fields if n.endswith("_at") and n not in self.changed_data]
        return self.cleaned_data | dict.fromkeys(untouched)


class DiagnosisForm(CauseForm):
    diagnosis = LongTextField(label=_("What was found"), help_text=_("The customer is sent this."))


class RestoreForm(DiagnosisForm):
    restored_at = optional_time(_("Restored on"))


def restore_form(outage: Outage, **kwargs: Any) -> RestoreForm:
    """For a whole outage: the causes of its first ticket's offer, and nothing filled in."""
    like_the_first = Ticket(service=outage.tickets.earliest("pk").service)
    return RestoreForm(subject=like_the_first, **kwargs)


class CorrectionForm(CauseForm):
    reported_at = optional_time(_("Reported on"), "")
    restored_at = optional_time(_("Restored on"), "")
    severity = forms.ChoiceField(label=_("Severity"), required=False)
    reason = LongTextField(
        label=_("Why it is corrected"), help_text=_("The customer is sent this.")
    )

    field_order = ["reported_at", "restored_at"]

    def prepare(self) -> None:
        super().prepare()
        self.start_from("reported_at", "restored_at")
        if severities := self.subject.severity and self.subject.severities:
            field: Any = self.fields["severity"]
            field.choices, self.initial["severity"] = (
                list(severities.items()),
                self.subject.severity,
            )
        else:
            del self.fields["severity"]
        if self.subject.is_open:
            del self.fields["restored_at"], self.fields["cause"], self.fields["agreed_due_at"]


class StopForm(ActionForm):
    reason = forms.ChoiceField(label=_("Reason"), widget=forms.RadioSelect)
    note = LongTextField(
        label=_("What happened"), help_text=_("The customer is sent this, and can contest it.")
    )
    started_at = optional_time(_("Stopped since"))
    prefilled = ("reason",)

    def prepare(self) -> None:
        reasons = self.subject.terms.stop_reasons
        _offer(self.fields["reason"], reasons)
        self.initial = {"reason": next(iter(reasons))}


class RestartForm(ActionForm):
    ended_at = optional_time(_("Running again since"))


class ContestForm(ActionForm):
    statuses: tuple[str, ...] = (ClockStop.Status.STANDING,)

    stop = forms.ModelChoiceField(ClockStop.objects.none(), label=_("Stop"), empty_label=None)
    reason = LongTextField(label=_("Reason"), help_text=_("The other side reads this."))
    prefilled = ("stop",)

    def prepare(self) -> None:
        field: Any = self.fields["stop"]
        field.queryset = stops = self.subject.stops.filter(status__in=self.statuses)
        field.initial = stops.filter(status=ClockStop.Status.CONTESTED).first() or stops.last()


class ReviewForm(ContestForm):
    statuses = ClockStop.IN_FORCE

    decision = forms.ChoiceField(
        label=_("Decision"),
        widget=forms.RadioSelect,
        choices=[
            (ClockStop.Status.WITHDRAWN.value, _("Withdraw it: its time counts after all")),
            (ClockStop.Status.UPHELD.value, _("Uphold it")),
        ],
    )
    ended_at = optional_time(_("It really ended on"), _("Leave empty to keep its end."))

    field_order = ["stop", "decision", "ended_at"]

    def prepare(self) -> None:
        super().prepare()
        show_only_for(self.fields["ended_at"], "decision", [ClockStop.Status.UPHELD])
