from trunkline.accounts.contacts import models as contacts  # noqa: F401 - so that Django finds it
from trunkline.accounts.custom_fields import models as custom_fields  # noqa: F401 - likewise
from trunkline.accounts.lists import models as lists  # noqa: F401 - likewise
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
from trunkline.accounts.sites import models as sites  # noqa: F401 - so that Django finds it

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
