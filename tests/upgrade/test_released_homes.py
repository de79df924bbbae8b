"""A home that a release wrote opens whole with today's code, and work goes on in it."""

import json
import re
from collections import Counter
from datetime import UTC, datetime

import pytest
import standardwebhooks

from tests.upgrade.releases import REPOSITORY, source_of

pytestmark = pytest.mark.slow


def lost(old, new):
    return sorted(set(old) - set(new))


def test_every_issued_document_is_the_same_byte_for_byte(before, after):
    issued = before["documents"]
    for kind in (" as HTML", "/xml/", "/printouts/", "/attachments/"):
        assert any(kind in name for name in issued), kind
    for now in (after["documents"], after["documents_a_year_later"]):
        assert [name for name, digest in issued.items() if now.get(name) != digest] == []
    assert after["late_pdf"] == "%PDF-"


def test_every_records_page_opens_and_so_do_its_forms(before, after):
    statuses = after["pages"]
    assert {visit.split()[0] for visit in statuses} > set(before["addresses"])
    assert {url: status for url, status in statuses.items() if status not in (200, 302)} == {}


def test_the_api_gives_every_record_the_same_figures(before, after):
    assert any(" total = " in figure for figure in before["figures"])
    assert lost(before["figures"], after["figures"]) == []


def test_a_job_for_any_subscriber_is_still_understood(before, after):
    assert before["sample_jobs"]
    for name, payload in before["sample_jobs"].items():
        understood = after["understood_jobs"][name]
        assert "error" not in understood, (name, understood)
        assert [value for value in payload.values() if value not in understood.values()] == [], name


def test_the_waiting_jobs_run_and_a_further_year_is_billed(before, after):
    assert len(before["waiting_jobs"]) > 2
    year = after["further_year"]
    assert (year["failed jobs"], year["jobs left"]) == ([], [])
    # The mobile offer bills every second month, and the others monthly.
    runs = Counter(offer for run in year["offers billed"] for offer in run)
    assert runs == {"leased_lines": 12, "fibre": 12, "interconnect": 12, "mobile": 6}
    assert any("Subject: Left behind" in mail for mail in after["messages"]["mail"])
    assert after["verdict"].startswith("The books are in order.")


def test_the_code_still_names_every_stored_key(release, before, after):
    """A key that is read with a default can be renamed without an error. Its value is just lost."""

    def words_in(source):
        files = (source / "trunkline").rglob("*.py")
        return {word for file in files for word in re.findall(r"\w+", file.read_text())}

    named = set(before["stored_keys"]) & words_in(source_of(release))
    assert named
    assert lost(named & set(after["stored_keys"]), words_in(REPOSITORY)) == []


def test_every_stored_sentence_keeps_its_translations(before, after):
    assert after["phrases"]["count"] >= before["phrases"]["count"] > 0
    # Some are alike in two languages, such as "{value}".
    assert lost(after["phrases"]["untranslated"], before["phrases"]["untranslated"]) == []


def test_nobody_gains_or_loses_a_permission_or_the_sight_of_a_record(before, after):
    held = before["rights"]["held"]
    assert "can.order" in lost(held["customer"], held["admin"])
    now = after["rights"]["held"]
    assert set(now) == set(held)
    for name in held:
        assert (lost(now[name], held[name]), lost(held[name], now[name])) == ([], []), name


def test_an_authenticator_app_still_signs_in(after):
    assert after["signing_in"] == {"old code": False, "code": True, "recovery code": True}


def test_no_secret_stays_readable(before, after):
    stored, secrets = after["stored_secrets"], before["secrets"]
    assert "secret" in stored
    assert secrets["key"] not in stored
    assert secrets["webhook"].removeprefix("whsec_") not in stored


def test_a_webhook_is_still_signed_with_its_secret(before, after):
    calls, signer = (
        after["messages"]["calls"],
        standardwebhooks.Webhook(before["secrets"]["webhook"]),
    )
    assert "webhook.test" in [json.loads(call["body"])["type"] for call in calls]
    for call in calls:
        sent_at = datetime.fromtimestamp(int(call["webhook-timestamp"]), UTC)
        assert call["webhook-signature"] == signer.sign(call["webhook-id"], sent_at, call["body"])
