"""Invitations, registration, and the first admin of a new installation."""

from functools import cached_property
from typing import Any

from allauth.account.views import LoginView
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views import View

from trunkline.accounts.audit.recording import network_address
from trunkline.accounts.forms.users import (
    ApplicantForm,
    FirstAdminForm,
    InvitationForm,
    RegistrationForm,
    SignUpForm,
)
from trunkline.accounts.models import Invitation, User
from trunkline.accounts.operations import users
from trunkline.accounts.operations.registering import providers_taking_applications, register
from trunkline.accounts.queries import open_invitation
from trunkline.accounts.roles import Permission
from trunkline.web.pages import FormPage, Page


class InvitePage(FormPage):
    permission = Permission.MANAGE_USERS
    title = _("Invite someone")
    intro = _("They get a link by mail, and choose their own username and password.")
    submit_label = _("Send the invitation")
    done_message = _("The invitation is on its way.")

    def get_form(self, **submitted: Any) -> InvitationForm:
        return InvitationForm(user=self.user, initial=self.request.GET.dict(), **submitted)

    def perform(self, form: InvitationForm) -> str:
        _invitation, link = users.invite(actor=self.user, **form.cleaned_data)
        # Until a mail server is set up, this is how an admin gets anyone else in.
        if self.user.has_perm(Permission.ADMINISTER):
            messages.info(self.request, _("You can also pass on its link: %s") % link)
        return reverse("user-list")


class WithdrawInvitation(Page):
    permission = Permission.MANAGE_USERS

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        invitation = get_object_or_404(Invitation.visible_to(self.user), pk=pk)
        users.withdraw_invitation(actor=self.user, invitation=invitation)
        messages.success(request, _("The invitation is withdrawn."))
        return redirect("user-list")


@method_decorator(login_not_required, name="dispatch")
class PublicFormPage(FormPage):
    template_name = "accounts/public_form.html"
    done_message = _("Welcome to Trunkline.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return View.dispatch(self, request, *args, **kwargs)

    def welcome(self, user: User) -> str:
        login(self.request, user)
        return reverse("home")


@method_decorator(login_not_required, name="dispatch")
class AcceptInvitationPage(PublicFormPage):
    title = _("Create your account")
    submit_label = _("Create the account")

    @cached_property
    def invitation(self) -> Any:
        return open_invitation(self.kwargs["secret"])

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.invitation is None:
            return render(request, "accounts/invitation_gone.html", status=404)
        return super().dispatch(request, *args, **kwargs)

    def get_form(self, **submitted: Any) -> SignUpForm:
        form = SignUpForm if self.invitation.invited_by else ApplicantForm
        return form(initial={"username": self.invitation.email.split("@")[0]}, **submitted)

    def perform(self, form: SignUpForm) -> str:
        user = users.accept_invitation(invitation=self.invitation, **form.cleaned_data)
        return self.welcome(user)


class RegisterPage(PublicFormPage):
    title = _("Register as an operator")
    intro = _("To request interconnection, first confirm your address. We mail you a link.")
    submit_label = _("Send the link")
    done_message = _("A mail is on its way to that address.")

    def get_form(self, **submitted: Any) -> RegistrationForm:
        if not providers_taking_applications().exists():
            raise Http404
        return RegistrationForm(**submitted)

    def perform(self, form: RegistrationForm) -> str:
        register(network_address=network_address(), **form.cleaned_data)
        return reverse("account_login")


class FirstAdminPage(PublicFormPage):
    title = _("Create the first admin")
    intro = _("This installation is new. The admin invites everyone else.")
    submit_label = _("Create the admin")

    def get_form(self, **submitted: Any) -> FirstAdminForm:
        if User.objects.exists():
            raise Http404
        return FirstAdminForm(initial={"key": self.request.GET.get("key")}, **submitted)

    def perform(self, form: FirstAdminForm) -> str:
        return self.welcome(users.create_first_admin(**form.cleaned_data))


@method_decorator(login_not_required, name="dispatch")
class SignInPage(LoginView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not User.objects.exists():
            return redirect("setup")
        return super().get(request, *args, **kwargs)
