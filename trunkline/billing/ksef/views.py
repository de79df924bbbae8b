from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity.uploads import FilesField
from trunkline.billing.ksef.job import try_connection
from trunkline.billing.ksef.operations import save_connection
from trunkline.billing.ksef.queries import connection_state, polish_providers
from trunkline.billing.models import KsefConnection
from trunkline.core.errors import Refusal
from trunkline.web.forms import show_only_for
from trunkline.web.pages import FormPage, Page

_KEPT = _("Leave it empty to keep what is stored.")


def _password(label: StrOrPromise, help_text: StrOrPromise = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(
        label=label, required=False, max_length=500, widget=widget, help_text=help_text
    )


class KsefConnectionForm(forms.Form):
    environment = forms.ChoiceField(
        label=_("Environment"),
        choices=KsefConnection.Environment.choices,
        help_text=_("Send only invented data to the test and demo environments."),
    )
    token = _password(_("KSeF token"), _KEPT)
    certificate = FilesField(
        label=_("Or a certificate for signing in"),
        help_text=_("The certificate and its key, or one .p12 file."),
    )
    certificate_password = _password(_("Password of that key"))
    offline_certificate = FilesField(
        label=_("Offline certificate"),
        help_text=_("With its key. It lets you give an invoice to the buyer while KSeF is down."),
    )
    offline_password = _password(_("Password of the offline key"))
    sends_from = forms.DateField(
        label=_("Send the invoices issued from"), help_text=_("Earlier ones still go into batches.")
    )
    is_on = forms.BooleanField(label=_("Send invoices to KSeF"), required=False)
    outage = forms.ChoiceField(
        label=_("The ministry has announced an outage"),
        choices=[("", "—"), *KsefConnection.Outage.choices],
        required=False,
        help_text=_("This moves the deadline of the invoices that wait."),
    )
    outage_ended_on = forms.DateField(label=_("It ended on"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        show_only_for(self.fields["outage_ended_on"], "outage", KsefConnection.Outage.values)


class KsefConnectionPage(FormPage):
    permission = Permission.ADMINISTER
    template_name = "billing/ksef_connection.html"
    title = _("KSeF connection")

    @cached_property
    def provider(self) -> Provider:
        return get_object_or_404(polish_providers(self.user), pk=self.kwargs["pk"])

    @cached_property
    def state(self) -> dict[str, Any]:
        return connection_state(self.provider)

    def get_form(self, **submitted: Any) -> KsefConnectionForm:
        return KsefConnectionForm(initial=self.state, **submitted)

    def perform(self, form: KsefConnectionForm) -> str:
        return save_connection(
            actor=self.user, provider=self.provider, **form.cleaned_data
        ).get_absolute_url()


class TryKsefConnection(Page):
    permission = Permission.ADMINISTER

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        try:
            try_connection(
                actor=self.user, provider=get_object_or_404(polish_providers(self.user), pk=pk)
            )
        except Refusal as refusal:
            messages.error(request, refusal.message)
        else:
            messages.success(request, _("It works: KSeF opened a session for this provider."))
        return redirect("ksef-connection", pk)
