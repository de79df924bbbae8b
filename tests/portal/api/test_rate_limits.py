import multiprocessing
import socket
from uuid import uuid4

import pytest

from tests.settings import REDIS_SERVER_URL
from tests.support.servers import require_servers
from tests.support.world import rome
from trunkline.core import clock
from trunkline.infrastructure.throttling import is_within_hourly_limit
from trunkline.web.api.limits import count_request


@pytest.fixture(autouse=True)
def _three_a_minute(settings, tmp_path):
    settings.API_RATE_LIMIT, settings.HOME = 3, tmp_path
    settings.REDIS_PREFIX = f"trunkline-test-{uuid4()}:"


def statuses(api, count):
    return [api.get("/api/v1/profile/").status_code for _ in range(count)]


def test_each_user_gets_so_many_requests_a_minute_whatever_the_token(world):
    api = world.api(world.orderer)
    world.set_clock("2026-03-02 10:00:45")
    assert api.get("/api/v1/profile/")["RateLimit-Remaining"] == "2"
    assert statuses(api, 2) == [200, 200]
    refused = world.api(world.orderer).get("/api/v1/orders/")
    assert (refused.status_code, refused.json()["error"]["code"]) == (429, "rate_limited")
    assert (refused["Retry-After"], refused["RateLimit-Remaining"]) == ("15", "0")
    assert statuses(world.api(world.viewer), 1) == [200]
    assert world.browser(world.orderer).get("/orders/").status_code == 200
    world.set_clock("2026-03-02 10:01:00")
    assert statuses(api, 4) == [200, 200, 200, 429]


@pytest.mark.parametrize("counted_in", ["files", "redis"])
def test_processes_count_together(settings, counted_in):
    if counted_in == "redis":
        require_servers()
        settings.REDIS_URL = REDIS_SERVER_URL
    context = multiprocessing.get_context("fork")
    counts = context.SimpleQueue()

    def ask():
        counts.put([count_request(1).used for _ in range(50)])

    with clock.stopped_at(rome("2026-03-02 10:00")):
        processes = [context.Process(target=ask) for _ in range(4)]
        for process in processes:
            process.start()
    for process in processes:
        process.join()
        assert process.exitcode == 0
    assert sorted(used for _ in processes for used in counts.get()) == list(range(1, 201))
    assert (settings.HOME / "requests").exists() == (counted_in == "files")


@pytest.mark.parametrize("redis", ["refuses", "never answers"])
def test_the_api_and_its_limit_outlast_redis(world, settings, caplog, redis):
    with socket.socket() as stand_in:
        stand_in.bind(("127.0.0.1", 0))
        if redis == "never answers":
            stand_in.listen()
        settings.REDIS_URL = f"redis://127.0.0.1:{stand_in.getsockname()[1]}/0"
        assert statuses(world.api(world.orderer), 4) == [200, 200, 200, 429]
    assert caplog.text.count("Redis fails") == 1


def test_the_counts_of_past_windows_are_removed_and_a_longer_windows_stay(settings):
    for minute in range(5):
        with clock.stopped_at(rome(f"2026-03-02 10:0{minute}")):
            assert count_request(1).used == 1
            assert is_within_hourly_limit("visitor", 4) == (minute < 4)
    # The hour's, this minute's and the one before.
    assert sum(path.is_file() for path in (settings.HOME / "requests").rglob("*")) == 3
