from functools import cached_property
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.forms.users import NewAddressForm
from trunkline.accounts.models import User
from trunkline.accounts.operations import addresses
from trunkline.accounts.roles import Permission
from trunkline.accounts.views.joining import PublicFormPage
from trunkline.web.pages import FormPage


class ChangeAddressPage(FormPage):
    permission = Permission.ADMINISTER
    title = _("Change their e-mail address")
    intro = _(
        "It changes once they open the link that the new address gets. To take a request back,"
        " give their present address."
    )

    @cached_property
    def person(self) -> User:
        return get_object_or_404(User.visible_to(self.user), pk=self.kwargs["pk"])

    def get_form(self, **submitted: Any) -> NewAddressForm:
        return NewAddressForm(initial={"email": self.person.new_email}, **submitted)

    def perform(self, form: NewAddressForm) -> str:
        addresses.ask_for_new_address(actor=self.user, user=self.person, **form.cleaned_data)
        return self.person.get_absolute_url()


@method_decorator(login_not_required, name="dispatch")
class ConfirmAddressPage(PublicFormPage):
    """It takes a click, since mail filters open links."""

    title = submit_label = _("Confirm the new address")
    done_message = _("The address is changed.")

    def get_context(self) -> dict[str, Any]:
        user = addresses.user_awaiting(self.kwargs["token"])
        expired = _("This link has expired or was used. Ask an admin for a new one.")
        self.intro = f"{user.username} · {user.new_email}" if user else expired
        return {}

    def perform(self, form: Any) -> str:
        addresses.confirm_new_address(token=self.kwargs["token"])
        return reverse("home")
