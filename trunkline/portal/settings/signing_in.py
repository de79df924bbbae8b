from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from trunkline.portal.settings.base import DEMO, env

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "trunkline.accounts.signing_in.passwords.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_PRESERVE_USERNAME_CASING = False
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Trunkline] "
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_REAUTHENTICATION_METHODS = ["password"]
ACCOUNT_REAUTHENTICATION_TIMEOUT = 300
# The key is the account. Wrong codes from an app count in the same way as wrong passwords.
ACCOUNT_RATE_LIMITS = {"login_failed": "10/m/ip,5/5m/key,20/h/key"}

MFA_ADAPTER = "trunkline.accounts.signing_in.two_factor.TwoFactorAdapter"
MFA_TOTP_ISSUER = "Trunkline"
MFA_TOTP_TOLERANCE = 1
MFA_RECOVERY_CODES_SHOW_ONCE = True
# Every address was proved by its invitation, of which allauth knows nothing.
MFA_ALLOW_UNVERIFIED_EMAIL = True

SOCIALACCOUNT_ADAPTER = "trunkline.accounts.signing_in.single_sign_on.SingleSignOnAdapter"
# A link, because the content security policy lets no form lead to another site.
SOCIALACCOUNT_LOGIN_ON_GET = True
SOCIALACCOUNT_PROVIDERS = {}
SINGLE_SIGN_ON_NAME = ""
if (_issuer := env.str("TRUNKLINE_OIDC_ISSUER", "").rstrip("/")) and not DEMO:
    # TLS is what vouches for the provider's answers.
    if not (_issuer.startswith("https://") or urlsplit(_issuer).hostname == "127.0.0.1"):
        raise ImproperlyConfigured("TRUNKLINE_OIDC_ISSUER must start with https://.")
    SINGLE_SIGN_ON_NAME = env.str("TRUNKLINE_OIDC_NAME", "single sign-on")
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {
        "APP": {
            "provider_id": "sso",
            "name": SINGLE_SIGN_ON_NAME,
            "client_id": env.str("TRUNKLINE_OIDC_CLIENT_ID"),
            "secret": env.str("TRUNKLINE_OIDC_CLIENT_SECRET"),
            "settings": {
                "server_url": _issuer,
                "oauth_pkce_enabled": True,
                "verified_email": env.bool("TRUNKLINE_OIDC_TRUST_ADDRESSES", False),
            },
        }
    }
