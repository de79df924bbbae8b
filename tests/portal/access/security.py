from tests.portal.access.terms import ADMIN, NOBODY, PUBLIC, SIGNED_IN, USER_MANAGERS, Access
from trunkline.accounts.models import AuditEntry


def rules(world, things):
    admins = "audit-list api:audit-list sign-in-policy api:sign-in-policy"
    own = "account_reauthenticate mfa_index mfa_activate_totp mfa_generate_recovery_codes"
    reset = Access(USER_MANAGERS, (world.viewer.pk,), private_to=("customer",))
    return {
        **dict.fromkeys(admins.split(), Access(ADMIN)),
        "api:audit-detail": Access(ADMIN, (AuditEntry.objects.first().pk,)),
        **dict.fromkeys(["user-reset-sign-in", "api:user-reset-sign-in"], reset),
        **dict.fromkeys(own.split(), Access(SIGNED_IN)),
        "mfa_authenticate": Access(PUBLIC),
        # Nobody here has an app, and no identity provider is set up.
        "mfa_view_recovery_codes": Access(NOBODY),
        "mfa_deactivate_totp": Access(NOBODY),
        "openid_connect_login": Access(NOBODY, ("sso",)),
        "openid_connect_callback": Access(NOBODY, ("sso",)),
    }
