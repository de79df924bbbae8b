from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from trunkline.portal.settings.base import env

_store: dict[str, Any] = {"BACKEND": "trunkline.infrastructure.files.folder.Folder"}
if _storage_url := env.str("STORAGE_URL", ""):
    _url = urlsplit(_storage_url)
    if _url.scheme != "s3" or not _url.netloc or {"@", ":"} & set(_url.netloc):
        raise ImproperlyConfigured(
            "STORAGE_URL must be s3://bucket or s3://bucket/folder. The server and keys go in "
            "AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
    if not env.str("TRUNKLINE_SECRET_KEY", ""):
        # Each machine would make up its own, and know neither the others' sessions nor queues.
        raise ImproperlyConfigured("With STORAGE_URL, set TRUNKLINE_SECRET_KEY as well.")
    _store = {
        "BACKEND": "trunkline.infrastructure.files.bucket.Bucket",
        "OPTIONS": {"bucket_name": _url.netloc, "location": _url.path.strip("/")},
    }
STORAGES = {
    "default": _store,
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
