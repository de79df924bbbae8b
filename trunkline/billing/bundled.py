"""Installing the tax rules that ship with Trunkline, in a new home and after an upgrade.

The rules' own history tells what was bundled. Whatever differs from that is the admins'.
"""

import csv
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from django.db import transaction

from trunkline.activity.events import without_celery
from trunkline.activity.mail import tell_admins
from trunkline.billing.models import TaxRule
from trunkline.core.phrases import Phrase

TAX_RULES = Path(__file__).with_name("tax_rules.csv")

# Stored in the history, as the reason for a version.
_BUNDLED, _CARRIED_OVER = "bundled", "carried over"
_KEY = ("country", "valid_from")
_TERMS = tuple(field.name for field in TaxRule._meta.fields if field.name not in ("id", *_KEY))


def install_bundled_tax_rules() -> None:
    """It runs before every command, so with nothing new it only reads, in two queries."""
    bundled = sorted(_read(), key=_key)
    rules = _InstalledRules()
    if not any(rules.lacks(each) or rules.outdated_by(each) for each in bundled):
        return
    with transaction.atomic(), without_celery():
        list(TaxRule.objects.select_for_update())
        for each in bundled:
            rules = _InstalledRules()
            if rules.lacks(each):
                _add(each, keeping=rules.own_terms_before(each))
            elif outdated := rules.outdated_by(each):
                each.pk, each._state.adding = outdated.pk, False
                _save(each, _BUNDLED)
                news = Phrase("An upgrade corrected the tax rule “{name}”.", name=str(each))
                tell_admins(news, each.get_absolute_url())


class _InstalledRules:
    """The installation's rules, and each bundled one as it last arrived."""

    def __init__(self) -> None:
        history = list(TaxRule.history.order_by("history_id"))
        self._rules = list(TaxRule.objects.all())
        self._keys_ever_used = {_key(each) for each in (*history, *self._rules)}
        self._as_bundled: dict[int, TaxRule] = {}
        for version in history:
            # The first release gave no reason. It added its rules before all others, at once.
            is_of_first_release = (
                version.history_type == "+"
                and version.history_user_id is None
                and abs(version.history_date - history[0].history_date) < timedelta(minutes=1)
            )
            if is_of_first_release or version.history_change_reason == _BUNDLED:
                self._as_bundled[version.id] = TaxRule(
                    **{name: getattr(version, name) for name in (*_KEY, *_TERMS)}
                )

    def lacks(self, bundled: TaxRule) -> bool:
        """A rule that was deleted, or moved to another day, is not lacking."""
        return _key(bundled) not in self._keys_ever_used

    def outdated_by(self, bundled: TaxRule) -> TaxRule | None:
        """The rule that this one corrects, unless it is the admins' by now."""
        rule = next((each for each in self._rules if _key(each) == _key(bundled)), None)
        arrived = self._as_bundled.get(rule.pk) if rule else None
        if not (rule and arrived) or _key(rule) != _key(arrived) or _differences(rule, arrived):
            return None
        return rule if _differences(rule, bundled) else None

    def own_terms_before(self, bundled: TaxRule) -> dict[str, object]:
        """What admins have written into the rule that this one would follow."""
        rule = _last_before(bundled, self._rules)
        if rule is None:
            return {}
        arrived = list(self._as_bundled.values())
        return _differences(rule, self._as_bundled.get(rule.pk) or _last_before(rule, arrived))


def _add(rule: TaxRule, keeping: dict[str, object]) -> None:
    """In two steps, so that its history shows what was bundled and what was kept instead."""
    _save(rule, _BUNDLED)
    news = Phrase("An upgrade added the tax rule “{name}”.", name=str(rule))
    if kept := {name: own for name, own in keeping.items() if getattr(rule, name) != own}:
        for name, own in kept.items():
            setattr(rule, name, own)
        _save(rule, _CARRIED_OVER)
        news = Phrase(
            "An upgrade added the tax rule “{name}”. Check what it keeps from your own rule:"
            " {fields}.",
            name=str(rule),
            fields=[field.verbose_name for field in TaxRule._meta.fields if field.name in kept],
        )
    tell_admins(news, rule.get_absolute_url())


def _save(rule: TaxRule, reason: str) -> None:
    rule.full_clean()
    vars(rule)["_change_reason"] = reason
    rule.save()


def _read() -> Iterator[TaxRule]:
    with TAX_RULES.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rule = TaxRule(**{name: value for name, value in row.items() if value})
            rule.clean_fields(exclude=["country"])
            yield rule


def _key(rule: TaxRule) -> tuple[str, str]:
    return rule.country, rule.valid_from.isoformat()


def _last_before(rule: TaxRule, others: list[TaxRule]) -> TaxRule | None:
    earlier = [each for each in others if each.country == rule.country and _key(each) < _key(rule)]
    return max(earlier, key=_key, default=None)


def _differences(rule: TaxRule, other: TaxRule | None) -> dict[str, object]:
    terms = {name: getattr(rule, name) for name in _TERMS}
    return {name: term for name, term in terms.items() if not other or getattr(other, name) != term}
