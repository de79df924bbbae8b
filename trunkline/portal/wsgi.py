import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "trunkline.portal.settings")

application = get_wsgi_application()

# Loaded before gunicorn forks, so that no worker's first request has to.
import_module(settings.ROOT_URLCONF)
