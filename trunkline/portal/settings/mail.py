from trunkline.portal.settings.base import DEMO, HOME, env

EMAIL_FILE_PATH = HOME / "mail"
MAIL_TRANSPORT = "trunkline.activity.mail.FolderBackend"
if env.str("EMAIL_URL", "") and not DEMO:
    _mail = env.email_url("EMAIL_URL")
    MAIL_TRANSPORT = _mail["EMAIL_BACKEND"]
    vars().update(_mail)
    if MAIL_TRANSPORT == "django.core.mail.backends.smtp.EmailBackend":
        MAIL_TRANSPORT = "trunkline.activity.smtp.SmtpBackend"
EMAIL_BACKEND = "trunkline.activity.mail.OutboxBackend"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("TRUNKLINE_FROM_EMAIL", "Trunkline <trunkline@localhost>")

# Anyone can sign in to a demo, so it never calls an address that a visitor typed.
SEND_WEBHOOKS = env.bool("TRUNKLINE_SEND_WEBHOOKS", True) and not DEMO
