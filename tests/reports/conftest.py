from tests.portal.conftest import things  # noqa: F401
