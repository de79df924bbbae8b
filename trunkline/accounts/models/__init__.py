from trunkline.accounts.models.agreements import (
    Agreement,
    ProviderRecord,
    UnderAgreement,
    VatTreatment,
)
from trunkline.accounts.models.base import Scoped, Tracked
from trunkline.accounts.models.parties import Customer, Party, Provider
from trunkline.accounts.models.users import ApiToken, Invitation, User

__all__ = [
    "Agreement",
    "ApiToken",
    "Customer",
    "Invitation",
    "Party",
    "Provider",
    "ProviderRecord",
    "Scoped",
    "Tracked",
    "UnderAgreement",
    "User",
    "VatTreatment",
]
