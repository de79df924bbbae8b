"""What a later release's tax rules do to an installation."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.reading import page_text
from trunkline.accounts.operations.records import save_record
from trunkline.activity.models import Mail
from trunkline.billing import bundled
from trunkline.billing.models import TaxRule

PENALTY = "Kara umowna niepodlegająca opodatkowaniu VAT."
TODAYS = bundled.TAX_RULES.read_text(encoding="utf-8")
POLISH = TODAYS.splitlines()[-1]
RAISED = POLISH.replace("2011-01-01,23", "2027-01-01,24")


@pytest.fixture(params=["recorded", "of the first release"])
def upgrade(request, world, tmp_path, monkeypatch):
    """Each test also runs on a home whose history does not say what was bundled."""
    if request.param != "recorded":
        TaxRule.history.update(history_change_reason=None)
    monkeypatch.setattr(bundled, "TAX_RULES", tmp_path / "tax_rules.csv")

    def install(*polish_rules):
        text = TODAYS.replace(POLISH, "\n".join(polish_rules))
        bundled.TAX_RULES.write_text(text, encoding="utf-8")
        bundled.install_bundled_tax_rules()
        before = TaxRule.history.count(), Mail.objects.count()
        bundled.install_bundled_tax_rules()
        assert (TaxRule.history.count(), Mail.objects.count()) == before

    return install


def polish(day):
    return TaxRule.objects.filter(country="PL", valid_from__lte=day).first()


def edit(world, rule, **changes):
    for name, value in changes.items():
        setattr(rule, name, value)
    return save_record(actor=world.admin, record=rule)


def test_with_nothing_new_it_only_reads(upgrade, django_assert_num_queries):
    with django_assert_num_queries(2 * 2 + 4):  # Twice, and the fixture's own four counts.
        upgrade(POLISH)


def test_a_new_rule_arrives_and_admins_are_told(world, upgrade):
    upgrade(POLISH, RAISED)
    assert (polish("2026-12-31").rate, polish("2027-01-01").rate) == (23, 24)
    (mail,) = Mail.objects.filter(subject__contains="added the tax rule")
    assert mail.recipients == [world.admin.email]


def test_a_rule_is_corrected_again_and_again_and_its_history_shows_it(world, upgrade):
    for wording in ("Kara.", "Kara umowna."):
        upgrade(POLISH.replace(PENALTY, wording))
        assert polish("2026-01-01").penalty_wording == wording
    page = page_text(world.browser(world.admin).get(polish("2026-01-01").get_absolute_url()))
    assert "Kara. → Kara umowna. Trunkline" in page


@pytest.mark.parametrize("how", ["form", "script", "sql"])
def test_an_edited_rule_is_not_corrected(world, upgrade, how):
    rule = polish("2026-01-01")
    rule.invoice_wording = "Ours"
    if how == "form":
        edit(world, rule)
    elif how == "script":
        rule.save()
    else:
        TaxRule.objects.filter(pk=rule.pk).update(invoice_wording="Ours")
    upgrade(POLISH.replace(PENALTY, "Kara."))
    rule.refresh_from_db()
    assert (rule.invoice_wording, rule.penalty_wording) == ("Ours", PENALTY)


def test_a_deleted_or_moved_rule_does_not_come_back(world, upgrade):
    polish("2005-01-01").delete()
    edit(world, polish("2026-01-01"), valid_from=date(2011, 2, 1))
    upgrade(POLISH)
    assert [each.valid_from for each in TaxRule.objects.filter(country="PL")] == [date(2011, 2, 1)]


def test_an_admins_rule_for_the_same_day_stays(world, upgrade):
    edit(world, TaxRule(country="PL", valid_from=date(2027, 1, 1), rate=Decimal(25)))
    upgrade(POLISH, RAISED)
    assert (polish("2027-01-01").rate, polish("2027-01-01").penalty_wording) == (25, "")


def test_new_rules_keep_the_admins_wording(world, upgrade):
    edit(world, polish("2026-01-01"), penalty_wording="Ours")
    upgrade(POLISH, RAISED)
    upgrade(POLISH, RAISED, RAISED.replace("2027-01-01,24", "2028-01-01,25"))
    rules = polish("2027-01-01"), polish("2028-01-01")
    assert [(each.rate, each.penalty_wording) for each in rules] == [(24, "Ours"), (25, "Ours")]
    assert (
        Mail.objects.filter(body__contains="own rule: wording on penalty statements.").count() == 2
    )


def test_a_new_rule_keeps_the_rate_of_a_rule_that_an_admin_added(world, upgrade):
    own = polish("2026-01-01")
    own.pk, own._state.adding = None, True
    edit(world, own, valid_from=date(2026, 1, 1), rate=Decimal("8.5"))
    upgrade(POLISH, RAISED.replace(PENALTY, "Kara."))
    rule = polish("2027-01-01")
    assert (rule.rate, rule.penalty_wording) == (Decimal("8.5"), "Kara.")
    assert [version.rate for version in rule.history.all()] == [Decimal("8.5"), 24]
