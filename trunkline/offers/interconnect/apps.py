from django.apps import AppConfig


class InterconnectConfig(AppConfig):
    name = "trunkline.offers.interconnect"
