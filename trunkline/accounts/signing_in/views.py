import logging
from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from requests import RequestException

from trunkline.accounts.models import SignInPolicy, User
from trunkline.accounts.operations.access import reset_sign_in
from trunkline.accounts.records import RecordForm
from trunkline.accounts.roles import Permission
from trunkline.web.pages import FormPage

logger = logging.getLogger(__name__)


class SignInPolicyForm(RecordForm):
    class Meta:
        model = SignInPolicy
        fields = ["two_factor_for"]


class SignInPolicyPage(FormPage):
    permission = Permission.ADMINISTER
    title = _("Sign-in policy")
    intro = _("Those who must use an app and have none set one up at their next click.")

    def edited(self) -> SignInPolicy | None:
        return SignInPolicy.objects.first()

    def get_form(self, **submitted: Any) -> SignInPolicyForm:
        return SignInPolicyForm(user=self.user, instance=SignInPolicy.current(), **submitted)

    def perform(self, form: SignInPolicyForm) -> str:
        form.perform()
        return reverse("user-list")


class ResetSignInPage(FormPage):
    permission = Permission.MANAGE_USERS
    title = submit_label = _("Reset their sign-in")
    intro = _(
        "This removes their authenticator app and their link to single sign-on, and signs them"
        " out. Make sure that it is really they who ask."
    )
    done_message = _("They can sign in with their password alone.")
    is_destructive = True

    @cached_property
    def person(self) -> User:
        return get_object_or_404(User.visible_to(self.user), pk=self.kwargs["pk"])

    def get_context(self) -> dict[str, Any]:
        return {"back_url": self.person.get_absolute_url()}

    def perform(self, form: Any) -> str:
        reset_sign_in(actor=self.user, user=self.person)
        return self.person.get_absolute_url()


def unless_provider_is_down(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @login_not_required
    @wraps(view)
    def guarded(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except RequestException as failure:
            logger.warning("The identity provider cannot be reached: %s", failure)
            messages.error(request, _("The identity provider cannot be reached."))
            return redirect("account_login")

    return guarded
