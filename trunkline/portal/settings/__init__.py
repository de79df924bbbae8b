"""Everything is set by environment; docs/reference.md lists the variables."""

# ruff: noqa: F403
from trunkline.portal.settings.api import *
from trunkline.portal.settings.base import *
from trunkline.portal.settings.database import *
from trunkline.portal.settings.files import *
from trunkline.portal.settings.jobs import *
from trunkline.portal.settings.logs import *
from trunkline.portal.settings.mail import *
from trunkline.portal.settings.security import *
from trunkline.portal.settings.signing_in import *
from trunkline.portal.settings.web import *
