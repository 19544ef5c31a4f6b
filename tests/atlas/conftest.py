import pytest

import optim
from optim.readers.gridded import plan
from tests.atlas import seas


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """Two region files, and the hindcast of two seas in one packed file."""
    folder = tmp_path_factory.mktemp("two-seas")
    (folder / "plain.toml").write_text(seas.PLAIN)
    (folder / "gamma.toml").write_text(seas.WITH_GAMMA)
    seas.write_packed(seas.hindcast(), folder / "grid.nc")
    return folder


@pytest.fixture(scope="session")
def two_seas(home):
    return optim.atlas(home / "gamma.toml", home / "grid.nc")


@pytest.fixture(scope="session")
def saved(two_seas, home):
    return two_seas.save(home / "atlas")


@pytest.fixture
def small_tiles(monkeypatch):
    """Cuts the small grid as a large one would be cut: into four tiles of three pieces."""
    monkeypatch.setattr(plan, "_READ_VALUES", 800)
    monkeypatch.setattr(plan, "_TILE_CELLS", 8)
    monkeypatch.setattr(plan, "_PIECE_VALUES", (1, 1))
