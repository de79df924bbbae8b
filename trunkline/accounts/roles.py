from enum import StrEnum

from django.db import models
from django.utils.translation import gettext_lazy as _


class Permission(StrEnum):
    """Something that a role may do.

    Named as Django names permissions, so that templates can ask `perms.can.order`.
    """

    ENTER = "can.enter"
    APPLY = "can.apply"
    VIEW = "can.view"
    UPLOAD_USAGE = "can.upload_usage"
    IMPORT = "can.import"
    COMMENT = "can.comment"
    REPORT_FAULTS = "can.report_faults"
    ORDER = "can.order"
    MANAGE_USERS = "can.manage_users"
    PROCESS = "can.process"
    ADMINISTER = "can.administer"


class Role(models.TextChoices):
    APPLICANT = "applicant", _("Applicant")
    VIEWER = "viewer", _("Viewer")
    ORDERER = "orderer", _("Orderer")
    ACCOUNT_ADMIN = "account_admin", _("Account admin")
    STAFF = "staff", _("Back-office staff")
    ADMIN = "admin", _("Admin")


COLLEAGUE_ROLES = (Role.VIEWER, Role.ORDERER, Role.ACCOUNT_ADMIN)
CUSTOMER_ROLES = (Role.APPLICANT, *COLLEAGUE_ROLES)

_VIEWER = {Permission.ENTER, Permission.VIEW}
_BOTH_SIDES = _VIEWER | {
    Permission.COMMENT,
    Permission.REPORT_FAULTS,
    Permission.UPLOAD_USAGE,
    Permission.IMPORT,
}
_ORDERER = _BOTH_SIDES | {Permission.ORDER, Permission.APPLY}
_STAFF = _BOTH_SIDES | {Permission.PROCESS}

# Ordering commits a customer to pay, so not even an admin may do it for them.
PERMISSIONS: dict[str, set[Permission]] = {
    Role.APPLICANT: {Permission.ENTER, Permission.APPLY, Permission.COMMENT},
    Role.VIEWER: _VIEWER,
    Role.ORDERER: _ORDERER,
    Role.ACCOUNT_ADMIN: _ORDERER | {Permission.MANAGE_USERS},
    Role.STAFF: _STAFF,
    Role.ADMIN: _STAFF | {Permission.MANAGE_USERS, Permission.ADMINISTER},
}
