from trunkline.portal.server_urls import mail_settings
from trunkline.portal.settings.base import DEMO, HOME, env

EMAIL_FILE_PATH = HOME / "mail"
MAIL_TRANSPORT = "trunkline.activity.mail.FolderBackend"
EMAIL_AUTHORITY_FILE: str | None = None
EMAIL_FALLBACK_PORT: int | None = None
if env.str("EMAIL_URL", "") and not DEMO:
    _mail = mail_settings(env.str("EMAIL_URL"))
    MAIL_TRANSPORT = str(_mail["EMAIL_BACKEND"])
    vars().update(_mail)
    if MAIL_TRANSPORT == "django.core.mail.backends.smtp.EmailBackend":
        MAIL_TRANSPORT = "trunkline.activity.smtp.SmtpBackend"
EMAIL_BACKEND = "trunkline.activity.mail.OutboxBackend"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("TRUNKLINE_FROM_EMAIL", "Trunkline <trunkline@localhost>")

# Anyone can sign in to a demo, so it never calls an address that a visitor typed.
SEND_WEBHOOKS = env.bool("TRUNKLINE_SEND_WEBHOOKS", True) and not DEMO


SEND_E_INVOICES = env.bool("TRUNKLINE_SEND_E_INVOICES", True) and not DEMO
# For each of KSeF's environments: its API, and the pages that its QR codes lead to.
KSEF_ADDRESSES = {
    environment: (f"https://api{suffix}.ksef.mf.gov.pl", f"https://qr{suffix}.ksef.mf.gov.pl")
    for environment, suffix in {"test": "-test", "demo": "-demo", "production": ""}.items()
}
