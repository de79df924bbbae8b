"""Only those of allauth's pages that we use."""

from allauth.account import views as account
from allauth.mfa.base import views as codes
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as app
from allauth.socialaccount.providers.openid_connect import views as oidc
from django.urls import path, re_path

from trunkline.accounts.signing_in import views
from trunkline.accounts.views.joining import SignInPage

urlpatterns = [
    path("login/", SignInPage.as_view(), name="account_login"),
    path("logout/", account.logout, name="account_logout"),
    path("inactive/", account.account_inactive, name="account_inactive"),
    path("password/", account.password_change, name="account_change_password"),
    path("password/set/", account.password_set, name="account_set_password"),
    path("reset/", account.password_reset, name="account_reset_password"),
    path("reset/sent/", account.password_reset_done, name="account_reset_password_done"),
    path(
        "reset/done/",
        account.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("confirm/", account.reauthenticate, name="account_reauthenticate"),
    path("code/", codes.authenticate, name="mfa_authenticate"),
    path("two-factor/", codes.index, name="mfa_index"),
    path("two-factor/on/", app.activate_totp, name="mfa_activate_totp"),
    path("two-factor/off/", app.deactivate_totp, name="mfa_deactivate_totp"),
    path("two-factor/codes/", recovery.view_recovery_codes, name="mfa_view_recovery_codes"),
    path(
        "two-factor/codes/new/",
        recovery.generate_recovery_codes,
        name="mfa_generate_recovery_codes",
    ),
    path(
        "oidc/<provider_id>/",
        views.unless_provider_is_down(oidc.login),
        name="openid_connect_login",
    ),
    path(
        "oidc/<provider_id>/callback/",
        views.unless_provider_is_down(oidc.callback),
        name="openid_connect_callback",
    ),
    path("policy/", views.SignInPolicyPage.as_view(), name="sign-in-policy"),
]
