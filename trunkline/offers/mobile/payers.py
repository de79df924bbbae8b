from trunkline.accounts.models import Agreement, Customer, User
from trunkline.billing.models import Account
from trunkline.offers.mobile.schemas import Employee


def payer_for(agreement: Agreement, name: str, details: Employee, author: User | None) -> int:
    """The id of an employee with an account under the agreement.

    One who has an account keeps its address, so that no new SIM diverts their statements.
    """
    known = Account.objects.filter(
        agreement=agreement,
        payer__kind=Customer.Kind.PERSON,
        payer__registration_number=details.tax_code,
    ).first()
    if known:
        return known.payer_id
    payer = Customer(
        kind=Customer.Kind.PERSON,
        name=name,
        registration_number=details.tax_code,
        email=details.email,
        street=details.address,
        postcode=details.postcode,
        city=details.city,
        country="IT",
    )
    payer.save_as(author)
    return Account.of(agreement, payer).payer_id
