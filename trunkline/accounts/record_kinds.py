"""The master data that this package keeps."""

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts import tables
from trunkline.accounts.custom_fields.queries import (
    CustomSearch,
    custom_columns,
    fields_seen_by,
    filled_in,
)
from trunkline.accounts.forms import parties, users
from trunkline.accounts.models import Agreement, Customer, User
from trunkline.accounts.records import RecordKind
from trunkline.accounts.roles import Permission
from trunkline.accounts.signing_in.two_factor import has_app
from trunkline.web.panels import Panel

# What higher packages add to a customer's page.
CUSTOMER_PANELS: list[Panel] = []


def _customer_context(customer: Customer, user: User) -> dict[str, object]:
    return {
        "panels": [(panel.template, panel.context(customer, user)) for panel in CUSTOMER_PANELS],
        "agreements": Agreement.visible_to(user).filter(customer=customer),
        "people": customer.users.filter(is_active=True),
        "contacts": customer.contacts.filter(is_active=True),
    }


def _agreement_context(agreement: Agreement, user: User) -> dict[str, object]:
    answers = agreement.offer_terms.answers()
    customer = agreement.customer
    return {
        "terms": [(label.text, getattr(value, "label", value)) for _p, label, value in answers],
        "custom": filled_in(fields_seen_by(user, Customer), customer)
        if customer.custom_fields
        else [],
    }


class CustomerSearch(CustomSearch):
    """Staff have no list of users, so a caller's name finds their company."""

    def matching(self, word: str) -> Q:
        named = User.objects.filter(Q(name__mentions=word) | Q(email__mentions=word))
        return super().matching(word) | Q(pk__in=named.values("customer"))


PROVIDERS = RecordKind(
    name="provider",
    title=_("Providers"),
    intro=_("The carriers that sell on this portal. Their details go on every document."),
    add_label=_("Add a provider"),
    form=parties.ProviderForm,
    table=tables.PartyTable,
    search_in=("name", "vat_number"),
    template_name="accounts/provider.html",
)

CUSTOMERS = RecordKind(
    name="customer",
    title=_("Customers"),
    intro=_("A customer needs an agreement and a user before they can order."),
    add_label=_("Add a customer"),
    form=parties.CustomerForm,
    table=tables.CustomerTable,
    import_key="customers",
    search=CustomerSearch,
    further_columns=lambda user, is_export: custom_columns(user, Customer, is_export),
    search_in=("name", "vat_number", "registration_number", "street", "postcode", "city", "email"),
    template_name="accounts/customer.html",
    context=_customer_context,
)

AGREEMENTS = RecordKind(
    name="agreement",
    title=_("Agreements"),
    intro=_("Each lets one customer buy one offer, and sets how it is billed."),
    add_label=_("Add an agreement"),
    form=parties.AgreementForm,
    add_form=parties.NewAgreementForm,
    table=tables.AgreementTable,
    search_in=("reference", "customer__name"),
    read_permission=Permission.VIEW,
    related=("customer", "provider"),
    template_name="accounts/agreement.html",
    context=_agreement_context,
)

USERS = RecordKind(
    name="user",
    title=_("Users"),
    intro=_("People join by invitation."),
    form=users.UserForm,
    table=tables.UserTable,
    search_in=("name", "username", "email", "customer__name"),
    read_permission=Permission.MANAGE_USERS,
    related=("customer", "providers"),
    template_name="accounts/user.html",
    context=lambda record, user: {"has_app": has_app(record)},
)
