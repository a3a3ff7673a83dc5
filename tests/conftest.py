import functools

import pytest
from hypothesis import settings

import nwrates

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Gives the path of a model built from its templates. Copy it before editing."""
    folder = tmp_path_factory.mktemp("built")
    return functools.cache(lambda model: nwrates.build(model, out=folder).path)
