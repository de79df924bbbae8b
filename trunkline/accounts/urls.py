from allauth.account import views as sign_in
from django.urls import path, re_path
from django.utils.translation import gettext_lazy as _

from trunkline.accounts import kinds
from trunkline.accounts.roles import Permission
from trunkline.accounts.views import joining, profile
from trunkline.accounts.views.records import OfferTermsPage, record_routes
from trunkline.core.pages import Link

_INVITE = Link(_("Invite someone"), "invitation-add", Permission.MANAGE_USERS, "mail")

urlpatterns = [
    *record_routes("providers", kinds.PROVIDERS),
    *record_routes("customers", kinds.CUSTOMERS),
    *record_routes("agreements", kinds.AGREEMENTS),
    *record_routes("users", kinds.USERS, links=(_INVITE,), template_name="accounts/users.html"),
    path("agreements/<int:pk>/terms/", OfferTermsPage.as_view(), name="agreement-terms"),
    path("invitations/new/", joining.InvitePage.as_view(), name="invitation-add"),
    path(
        "invitations/<int:pk>/withdraw/",
        joining.WithdrawInvitation.as_view(),
        name="invitation-withdraw",
    ),
    path("join/<secret>/", joining.AcceptInvitationPage.as_view(), name="invitation-accept"),
    path("register/", joining.RegisterPage.as_view(), name="register"),
    path("setup/", joining.FirstAdminPage.as_view(), name="setup"),
    path("profile/", profile.ProfilePage.as_view(), name="profile"),
    path("profile/tokens/<int:pk>/revoke/", profile.RevokeToken.as_view(), name="token-revoke"),
    path("accounts/login/", joining.SignInPage.as_view(), name="account_login"),
    path("accounts/logout/", sign_in.logout, name="account_logout"),
    path("accounts/inactive/", sign_in.account_inactive, name="account_inactive"),
    path("accounts/password/", sign_in.password_change, name="account_change_password"),
    path("accounts/password/set/", sign_in.password_set, name="account_set_password"),
    path("accounts/reset/", sign_in.password_reset, name="account_reset_password"),
    path("accounts/reset/sent/", sign_in.password_reset_done, name="account_reset_password_done"),
    path(
        "accounts/reset/done/",
        sign_in.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        sign_in.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
]
