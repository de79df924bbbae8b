import ssl
import time
from contextlib import suppress
from ipaddress import ip_address

import pytest

from trunkline.core.errors import InvalidInput
from trunkline.integrations.webhooks import operations, targets, transport


def outcome(world, webhook):
    delivery = operations.send_test(actor=world.admin, webhook=webhook)
    world.work(mail=True)
    return str(delivery.attempts.get().outcome)


# Plain arithmetic on addresses: nothing is looked up or connected to.
@pytest.mark.parametrize(
    "address",
    [
        "127.0.0.1",
        "0.0.0.0",
        "10.0.0.0",
        "172.16.0.0",
        "192.168.0.0",
        "100.64.0.0",
        "169.254.0.0",
        "192.0.0.64",
        "224.0.0.0",
        "240.0.0.0",
        "::",
        "::1",
        "fe80::",
        "fc00::",
        "fec0::",
        "ff0e::",
        "::ffff:127.0.0.1",
        "::127.0.0.1",
        "64:ff9b::127.0.0.1",
        "2002:7f00:1::",
        "2001::",
    ],
)
def test_these_ranges_are_not_public(address):
    assert not targets.is_public(ip_address(address))


@pytest.mark.parametrize("address", ["172.32.0.0", "::ffff:172.32.0.0", "2a00::"])
def test_the_rest_is_public_and_needs_https(address):
    encrypted = targets.WebhookAddress.parse("https://erp.test/")
    encrypted.check(ip_address(address), [])
    with pytest.raises(targets.BadTarget, match="Use https"):
        encrypted._replace(is_encrypted=False).check(ip_address(address), [])


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("https://127.0.0.1:{port}/", "not on the public internet"),
        ("https://LOCALHOST.:{port}/", "not on the public internet"),
        ("https://[::ffff:127.0.0.1]:{port}/", "not on the public internet"),
        ("https://2130706433:{port}/", "whole address"),
        ("https://0x7f.1:{port}/", "whole address"),
        ("http://erp.test:{port}/", "Use https"),
        ("https://me:secret@erp.test:{port}/", "Leave out the user"),
        ("ftp://erp.test:{port}/", "whole address"),
        ("https://erp.test:{port}/a\r\nX: y", "whole address"),
        ("https://erp.test:99999/", "whole address"),
        ("https://[erp.test/", "whole address"),
        ("erp.test", "whole address"),
    ],
)
def test_an_address_that_is_plainly_wrong_is_not_saved(network, address, words):
    with pytest.raises(InvalidInput, match=words) as refusal:
        network.hook(address.format(port=network.receiver().port))
    assert refusal.value.field == "address"
    assert network.lookups == []


def test_a_name_that_leads_inside_is_refused_until_an_admin_allows_it(world, network):
    inside = network.receiver()
    network.allow(network.receiver())
    network.allow(inside, world.rival_company)
    webhook = network.hook(f"http://erp.test:{inside.port}/")
    refused = "erp.test is not on the public internet. An admin can allow it."
    assert outcome(world, webhook) == refused
    assert inside.requests == []
    allowed = network.allow(inside)
    assert outcome(world, webhook) == "HTTP 200."
    world.api(world.admin).patch(f"/api/v1/allowed-networks/{allowed.pk}/", {"is_active": False})
    assert outcome(world, webhook) == refused
    assert len(inside.requests) == 1


def test_each_address_of_a_name_is_checked_at_each_attempt(world, network, receiver, webhook):
    assert outcome(world, webhook) == "HTTP 200."
    # One look-up serves both the check and the connection, so they cannot disagree.
    assert network.lookups == ["erp.test"]
    network.names["erp.test"] = ["127.0.0.1", "::1"]
    assert "not on the public internet" in outcome(world, webhook)
    network.names.clear()
    assert outcome(world, webhook) == "The host’s name was not found."
    assert len(receiver.requests) == 1


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_a_failure_and_is_not_followed(world, network, receiver, webhook, status):
    inside = network.receiver()
    receiver.status, receiver.headers = status, {"Location": f"http://127.0.0.1:{inside.port}/"}
    assert "No redirect is followed" in outcome(world, webhook)
    assert (webhook.deliveries.get().status, inside.requests) == ("waiting", [])


def test_the_certificate_must_be_trusted_and_name_the_host(
    world, network, receiver, tmp_path, monkeypatch
):
    certificate = receiver.encrypt("erp.test", tmp_path)
    webhook = network.hook(f"https://erp.test:{receiver.port}/")
    assert "certificate is not valid" in outcome(world, webhook)
    monkeypatch.setattr(
        transport, "tls_context", lambda: ssl.create_default_context(cafile=certificate)
    )
    assert outcome(world, webhook) == "HTTP 200."
    network.names["other.test"] = ["127.0.0.1"]
    assert "mismatch" in outcome(world, network.hook(f"https://other.test:{receiver.port}/"))
    assert len(receiver.requests) == 1


def test_an_answer_that_trickles_in_for_ever_is_cut_off(world, receiver, webhook, monkeypatch):
    def trickle(line):
        with suppress(OSError):
            while line.write(b"H"):
                time.sleep(0.01)

    receiver.behave = trickle
    monkeypatch.setattr(transport, "SECONDS_TO_ANSWER", 0.5)
    assert outcome(world, webhook) == "No answer in time."


def test_only_the_start_of_an_answer_is_kept(world, receiver, webhook):
    receiver.text = b"x" * 5000
    assert outcome(world, webhook) == "HTTP 200."
    assert webhook.deliveries.get().attempts.get().answer == "x" * 500
    receiver.behave = lambda line: line.write(b"220 Not a web server\r\n")
    assert outcome(world, webhook) == "The answer was not HTTP."
