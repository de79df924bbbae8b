from collections.abc import Iterable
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
    KEEP_CONTACTS = "can.keep_contacts"
    KEEP_SITES = "can.keep_sites"
    # To read the back office's pages, and to work there in any duty.
    OVERSEE = "can.oversee"
    PROCESS = "can.process"
    SELL = "can.sell"
    DELIVER = "can.deliver"
    REPAIR = "can.repair"
    BILL = "can.bill"
    ADMINISTER = "can.administer"


class Role(models.TextChoices):
    APPLICANT = "applicant", _("Applicant")
    VIEWER = "viewer", _("Viewer")
    ORDERER = "orderer", _("Orderer")
    ACCOUNT_ADMIN = "account_admin", _("Account admin")
    STAFF = "staff", _("Back-office staff")
    AUDITOR = "auditor", _("Auditor")
    ADMIN = "admin", _("Admin")


class Duty(models.TextChoices):
    """A part of the back office's work. Staff read all of it, and change what their duties hold."""

    SALES = "sales", _("Sales")
    DELIVERY = "delivery", _("Delivery")
    FAULTS = "faults", _("Faults")
    BILLING = "billing", _("Billing")


def all_duties() -> list[str]:
    return list(Duty.values)


COLLEAGUE_ROLES = (Role.VIEWER, Role.ORDERER, Role.ACCOUNT_ADMIN)
CUSTOMER_ROLES = (Role.APPLICANT, *COLLEAGUE_ROLES)

# Those who see the work of the providers that they are linked to.
PROVIDER_ROLES = (Role.STAFF, Role.AUDITOR)

_VIEWER = {Permission.ENTER, Permission.VIEW}
_BOTH_SIDES = _VIEWER | {
    Permission.COMMENT,
    Permission.REPORT_FAULTS,
    Permission.UPLOAD_USAGE,
    Permission.IMPORT,
}
_ORDERER = _BOTH_SIDES | {Permission.ORDER, Permission.APPLY, Permission.KEEP_SITES}
_STAFF = _VIEWER | {
    Permission.OVERSEE,
    Permission.PROCESS,
    Permission.COMMENT,
    Permission.IMPORT,
    Permission.KEEP_CONTACTS,
    Permission.KEEP_SITES,
}

DUTIES: dict[str, set[Permission]] = {
    Duty.SALES: {Permission.SELL},
    Duty.DELIVERY: {Permission.DELIVER},
    Duty.FAULTS: {Permission.REPAIR, Permission.REPORT_FAULTS},
    Duty.BILLING: {Permission.BILL, Permission.UPLOAD_USAGE},
}
_EVERY_DUTY = _STAFF.union(*DUTIES.values())

# The most that each role may do. Ordering commits a customer to pay, so no role on the provider's
# side has it: an admin gives it to one person at a time.
PERMISSIONS: dict[str, set[Permission]] = {
    Role.APPLICANT: {Permission.ENTER, Permission.APPLY, Permission.COMMENT},
    Role.VIEWER: _VIEWER,
    Role.ORDERER: _ORDERER,
    Role.ACCOUNT_ADMIN: _ORDERER | {Permission.MANAGE_USERS, Permission.KEEP_CONTACTS},
    Role.STAFF: _EVERY_DUTY,
    Role.AUDITOR: _VIEWER | {Permission.OVERSEE},
    Role.ADMIN: _EVERY_DUTY | {Permission.MANAGE_USERS, Permission.ADMINISTER},
}


def is_permitted(
    permission: str, role: str, duties: Iterable[str], acts_for_customers: bool
) -> bool:
    if permission == Permission.ORDER and acts_for_customers:
        return Permission.PROCESS in PERMISSIONS.get(role, ())
    if role == Role.STAFF and permission not in _STAFF:
        return any(permission in DUTIES.get(duty, ()) for duty in duties)
    return permission in PERMISSIONS.get(role, ())
