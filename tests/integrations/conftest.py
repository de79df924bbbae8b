"""Only here are webhooks switched on: with a stub resolver, and to servers of the test's own."""

import socket
from contextlib import ExitStack
from ipaddress import ip_address

import pytest

from tests.support.receivers import Receiver, confine, running
from trunkline.accounts.operations.records import save_record
from trunkline.activity.topics import Topic
from trunkline.integrations.models import AllowedNetwork, Webhook
from trunkline.integrations.webhooks import targets
from trunkline.integrations.webhooks.operations import save_webhook


class Network:
    def __init__(self, world, servers):
        self._world, self._servers = world, servers
        self.names = {"erp.test": ["127.0.0.1"]}
        self.places, self.lookups = [], []

    def resolve(self, host):
        self.lookups.append(host)
        if host not in self.names:
            raise socket.gaierror(socket.EAI_NONAME, "Unknown")
        return [ip_address(address) for address in self.names[host]]

    def receiver(self):
        receiver = self._servers.enter_context(running(Receiver()))
        self.places.append(receiver.server_address)
        return receiver

    def allow(self, receiver, customer=None):
        allowed = AllowedNetwork(
            customer=customer or self._world.customer,
            network="127.0.0.1",
            port=receiver.port,
            reason="Their system",
        )
        return save_record(actor=self._world.admin, record=allowed)

    def hook(self, address, topics=Topic.values, customer=None):
        webhook = Webhook(
            customer=customer or self._world.customer, name="ERP", address=address, topics=topics
        )
        return save_webhook(actor=self._world.admin, record=webhook)


@pytest.fixture
def network(world, settings, monkeypatch):
    with ExitStack() as servers:
        network = Network(world, servers)
        confine(monkeypatch, network.places)
        monkeypatch.setattr(targets, "resolve", network.resolve)
        monkeypatch.setattr("trunkline.activity.mail.pdf_of", lambda printout: b"")
        settings.SEND_WEBHOOKS = True
        yield network


@pytest.fixture
def receiver(network):
    receiver = network.receiver()
    network.allow(receiver)
    return receiver


@pytest.fixture
def webhook(network, receiver):
    return network.hook(f"http://erp.test:{receiver.port}/in?from=trunkline")
