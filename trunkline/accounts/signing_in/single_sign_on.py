"""OpenID Connect signs in people who have an account. It never makes one, or gives a role."""

from typing import NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.providers.base import AuthError, AuthProcess
from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import User
from trunkline.core.phrases import Phrase


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest, sociallogin: SocialLogin) -> bool:
        return False

    def populate_user(self, request: HttpRequest, sociallogin: SocialLogin, data: object) -> User:
        return sociallogin.user

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """The address finds the user. From then on, the provider's id must match as well."""
        account, claims = sociallogin.account, sociallogin.account.extra_data
        sociallogin.state["process"] = AuthProcess.LOGIN
        if str(claims.get("id_token", {}).get("sub")) != account.uid:
            _refuse(request, Phrase("The identity provider’s answer could not be verified."))
        confirmed = [each.email for each in sociallogin.email_addresses if each.verified]
        if not confirmed:
            _refuse(request, Phrase("The identity provider has not confirmed an address."))
        user = User.objects.filter(email__iexact=confirmed[0], is_active=True).first()
        if user is None:
            why = Phrase("Nobody with this address may sign in. Ask for an invitation.")
            _refuse(request, why, confirmed[0])
        is_taken = SocialAccount.objects.filter(user=user).exclude(pk=account.pk).exists()
        if is_taken or account.user_id not in (None, user.pk):
            why = Phrase("The address is linked to another identity. An admin can reset that.")
            _refuse(request, why, user)
        if account.pk is None:
            sociallogin.user = account.user = user
            account.save()
            audit(user, Kind.ACCESS, Phrase("Linked their single sign-on."), user)

    def on_authentication_error(
        self, request: HttpRequest, provider: object, error: object = None, **details: object
    ) -> None:
        if error != AuthError.CANCELLED:
            messages.error(request, _("Single sign-on did not succeed. Please try again."))
        raise ImmediateHttpResponse(redirect("account_login"))


def _refuse(request: HttpRequest, why: Phrase, about: object = "") -> NoReturn:
    audit(None, Kind.REFUSED, why, about)
    messages.error(request, str(why))
    raise ImmediateHttpResponse(redirect("account_login"))
