import io
import random
import tracemalloc

import pytest

from trunkline.core.errors import InvalidInput
from trunkline.infrastructure.encryption.streams import decrypt_file, encrypting

CONTENT = random.Random(1).randbytes(40_000)
# The heading, our salt and the stream's own opening; then chunks of 16 KiB, each with a tag.
START, CHUNK = 22 + 16 + 56, 16_384 + 16


@pytest.fixture
def path(tmp_path):
    with (tmp_path / "file").open("wb") as file, encrypting(file, "più sicura") as target:
        target.write(CONTENT)
    return tmp_path / "file"


def opened(path, passphrase="più sicura"):
    decrypt_file(path, copy := io.BytesIO(), passphrase)
    return copy.getvalue()


def test_only_the_passphrase_opens_it_however_its_accent_is_typed(path):
    assert CONTENT[:16] not in path.read_bytes()
    assert opened(path, "piu\u0300 sicura") == CONTENT
    with pytest.raises(InvalidInput, match="not the passphrase"):
        opened(path, "piu sicura")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda whole: whole[:30],
        lambda whole: whole[: START + CHUNK],
        lambda whole: whole[:-1],
        lambda whole: whole + b"\0",
        lambda whole: whole[:START] + whole[START + CHUNK :],
        lambda whole: whole[:500] + bytes([whole[500] ^ 1]) + whole[501:],
    ],
    ids=["in the salt", "after a chunk", "last byte", "longer", "a chunk less", "one bit"],
)
def test_damage_is_found(path, spoil):
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(InvalidInput, match="damaged or cut short"):
        opened(path)


def test_memory_does_not_grow_with_the_file(tmp_path):
    tracemalloc.start()
    try:
        with (tmp_path / "large").open("wb") as file, encrypting(file, "word") as target:
            for _ in range(500):
                target.write(CONTENT)
        with (tmp_path / "copy").open("wb") as copy:
            decrypt_file(tmp_path / "large", copy, "word")
        _now, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (tmp_path / "copy").stat().st_size == 20_000_000
    assert peak < 2_000_000
