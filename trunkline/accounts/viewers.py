from typing import Protocol


class Viewer(Protocol):
    """Whoever looks at records, as far as a scope needs to know them. A `User` is one."""

    @property
    def pk(self) -> int: ...

    @property
    def is_active(self) -> bool: ...

    @property
    def role(self) -> str: ...

    @property
    def customer_id(self) -> int | None: ...

    @property
    def provider_ids(self) -> list[int]: ...

    @property
    def serves_every_provider(self) -> bool: ...

    def has_perm(self, permission: str) -> bool: ...
