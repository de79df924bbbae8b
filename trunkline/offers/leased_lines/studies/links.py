from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.web.pages import Link

REQUEST_STUDY = Link(_("Request a study"), "study-add", Permission.ORDER)
