"""The tests' settings with the one that adds an offer, on a database of their own."""

import os

os.environ["TRUNKLINE_EXTRA_OFFERS"] = "tests.fifth_offer.racks"

from tests.settings import *  # noqa: F403
from tests.settings import DATABASES

DATABASES["default"]["TEST"]["NAME"] += "_fifth_offer"
