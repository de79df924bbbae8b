"""Trunkline: a portal on which telecom carriers run their wholesale offers."""

import django_stubs_ext

# Lets annotations such as QuerySet[Order] be evaluated at run time.
django_stubs_ext.monkeypatch()
