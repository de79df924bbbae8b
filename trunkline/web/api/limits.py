"""So many requests for each user in each minute."""

from dataclasses import dataclass

from django.conf import settings

from trunkline.infrastructure.throttling import count_attempt

WINDOW_SECONDS = 60


@dataclass(frozen=True)
class RequestAllowance:
    limit: int
    used: int
    seconds_left: int

    @property
    def is_exceeded(self) -> bool:
        return self.used > self.limit

    @property
    def headers(self) -> dict[str, str]:
        return {
            "RateLimit-Limit": str(self.limit),
            "RateLimit-Remaining": str(max(self.limit - self.used, 0)),
            "RateLimit-Reset": str(self.seconds_left),
        }


def count_request(user_id: int) -> RequestAllowance | None:
    if not settings.API_RATE_LIMIT:
        return None
    return RequestAllowance(
        settings.API_RATE_LIMIT, *count_attempt(f"api:{user_id}", WINDOW_SECONDS)
    )
