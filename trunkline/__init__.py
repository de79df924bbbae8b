"""Trunkline: a portal on which telecom carriers run their wholesale offers."""

import django_stubs_ext

from trunkline.forwarding import forward_released_names

# Lets annotations such as QuerySet[Order] be evaluated at run time.
django_stubs_ext.monkeypatch()
forward_released_names()
