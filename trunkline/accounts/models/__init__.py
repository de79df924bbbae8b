from trunkline.accounts.models.agreements import (
    Agreement,
    ProviderRecord,
    UnderAgreement,
    VatTreatment,
)
from trunkline.accounts.models.base import Scoped, Tracked
from trunkline.accounts.models.parties import Customer, Party, Provider
from trunkline.accounts.models.security import AuditEntry, SignInPolicy
from trunkline.accounts.models.users import ApiToken, Invitation, User

__all__ = [
    "Agreement",
    "ApiToken",
    "AuditEntry",
    "Customer",
    "Invitation",
    "Party",
    "Provider",
    "ProviderRecord",
    "Scoped",
    "SignInPolicy",
    "Tracked",
    "UnderAgreement",
    "User",
    "VatTreatment",
]
