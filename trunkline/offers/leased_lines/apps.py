from django.apps import AppConfig


class LeasedLinesConfig(AppConfig):
    name = "trunkline.offers.leased_lines"
