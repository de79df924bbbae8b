"""All that a legal invoice needs to know, checked before a number is used."""

from collections.abc import Iterable, Iterator
from datetime import date
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.countries import needs_postcode
from trunkline.accounts.models import Agreement, Customer, Provider, VatTreatment
from trunkline.billing.einvoices.formats import FORMATS, format_for
from trunkline.billing.models import Account, Document, TaxRule
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.core.money import minor_digits


class MissingMasterData(Refusal):
    code = "missing_master_data"


def tax_rule_for(account: Account, day: date) -> TaxRule:
    provider = account.agreement.provider
    rule = TaxRule.objects.filter(country=provider.country, valid_from__lte=day).first()
    if rule is None:
        message = _("There is no tax rule for %(country)s. An admin can add one.")
        raise MissingMasterData(message % {"country": provider.get_country_display()})
    return rule


def address_for_missing_tax_rule(provider: Provider) -> str:
    """Where an admin adds the rule of its country. Empty if one is in force."""
    today = clock.today(provider.zone)
    if TaxRule.objects.filter(country=provider.country, valid_from__lte=today).exists():
        return ""
    known = {"country": provider.country, "valid_from": today.replace(month=1, day=1)}
    return f"{reverse('tax-rule-add')}?{urlencode(known)}"


def require_master_data(account: Account, tax: TaxRule) -> None:
    """Names every gap at once."""
    if gaps := dict.fromkeys(_gaps(account, tax)):
        raise MissingMasterData(" ".join(gaps))


def require_citation(note: Document) -> None:
    """A credit of days that a former system billed has only that system's invoice to cite."""
    form = format_for(note.seller)
    if form and form.credit_needs_citation and not note.cites:
        message = _(
            "A credit note must cite an invoice, or %(platform)s rejects it. Import the moved-in"
            " service again, with the former system's last invoice."
        )
        raise MissingMasterData(message % {"platform": form.platform})


def gaps_of(agreement: Agreement) -> list[str]:
    """What would hold up its invoices today, so that it can be mended before a run."""
    account = Account(agreement=agreement, payer=agreement.customer)
    try:
        return list(_gaps(account, tax_rule_for(account, agreement.today)))
    except MissingMasterData as missing:
        return [missing.message]


def gaps_among(accounts: Iterable[Account], day: date) -> Iterator[tuple[Account, str]]:
    """The same for many accounts of one provider."""
    tax = None
    for account in accounts:
        try:
            tax = tax or tax_rule_for(account, day)
        except MissingMasterData as missing:
            yield account, missing.message
            return
        yield from ((account, gap) for gap in _gaps(account, tax))


def _gaps(account: Account, tax: TaxRule) -> Iterator[str]:
    seller, buyer = account.agreement.provider, account.payer
    form, has_platform = format_for(seller), seller.country in FORMATS
    yield from _of_e_invoice_parties(account) if has_platform else _of_other_parties(account, tax)
    for party in (seller, buyer):
        has_postcode = party.postcode or not needs_postcode(party.country)
        if not (party.street and has_postcode and party.city and party.country):
            yield _("%(name)s has no full address.") % {"name": party}
    if form is None:
        return
    if has_platform and seller.vat_number and not seller.vat_number.startswith(seller.country):
        facts = {"name": seller, "prefix": seller.country}
        yield _("The VAT number of %(name)s must start with %(prefix)s.") % facts
    if form.currency not in (None, account.currency) or minor_digits(account.currency) > 2:
        facts = {"format": form.name, "currency": form.currency or "EUR"}
        yield _("%(format)s invoices can be issued only in %(currency)s.") % facts
    facts = {"format": form.name, "contract": account.agreement}
    if account.vat_treatment == VatTreatment.SPLIT_PAYMENT and not form.has_split_payment:
        yield _("%(format)s has no split payment. Change agreement %(contract)s.") % facts
    if has_platform and account.vat_treatment == VatTreatment.NO_VAT:
        message = _("%(format)s needs VAT or reverse charge. Change agreement %(contract)s.")
        yield message % facts
    yield from form.gaps(account, tax)


def _of_e_invoice_parties(account: Account) -> Iterator[str]:
    seller, buyer = account.agreement.provider, account.payer
    if not (seller.vat_number and seller.iban):
        yield _("%(name)s needs a VAT number and an IBAN before it can invoice.") % {"name": seller}
    may_lack_one = (
        buyer.kind != Customer.Kind.COMPANY
        and account.vat_treatment != VatTreatment.REVERSE_CHARGE
        and buyer.registration_number
    )
    if not (buyer.vat_number or may_lack_one):
        yield _("%(name)s has no VAT number.") % {"name": buyer}


def _of_other_parties(account: Account, tax: TaxRule) -> Iterator[str]:
    seller, buyer, treatment = account.agreement.provider, account.payer, account.vat_treatment
    if not (seller.iban or seller.bank_account):
        yield _("%(name)s needs an IBAN or an account number.") % {"name": seller}
    if tax.rate and treatment != VatTreatment.NO_VAT and not seller.vat_number:
        yield _("%(name)s has no VAT number.") % {"name": seller}
    if treatment == VatTreatment.REVERSE_CHARGE and not buyer.vat_number:
        yield _("%(name)s has no VAT number.") % {"name": buyer}
