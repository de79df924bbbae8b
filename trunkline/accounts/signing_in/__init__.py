"""Passwords, authenticator apps and OpenID Connect, all through django-allauth."""
