from trunkline.portal.settings.base import DEMO, HOME, env

EMAIL_FILE_PATH = HOME / "mail"
MAIL_TRANSPORT = "trunkline.activity.mail.FolderBackend"
if env.str("EMAIL_URL", "") and not DEMO:
    _mail = env.email_url("EMAIL_URL")
    MAIL_TRANSPORT = _mail["EMAIL_BACKEND"]
    vars().update(_mail)
EMAIL_BACKEND = "trunkline.activity.mail.OutboxBackend"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("TRUNKLINE_FROM_EMAIL", "Trunkline <trunkline@localhost>")
