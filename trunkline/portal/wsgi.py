import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection

from trunkline.portal.supervisor import HOME_IS_READY

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "trunkline.portal.settings")

application = get_wsgi_application()

if HOME_IS_READY not in os.environ:
    from trunkline.portal.installation import prepare_home

    prepare_home()
    # Or the processes that a server forks would share it.
    connection.close()

# Loaded before gunicorn forks, so that no worker's first request has to.
import_module(settings.ROOT_URLCONF)
