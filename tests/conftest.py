import functools

import pytest
from hypothesis import settings

import nwrates

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")

from tests.support import PUBLISHED_MODELS, calculated  # noqa: E402


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Gives the path of a model built from its templates. Copy it before editing."""
    folder = tmp_path_factory.mktemp("built")
    return functools.cache(lambda model: nwrates.build(model, out=folder).path)


@pytest.fixture(scope="session")
def by_formulas(built):
    """A published model under the slow reference engine, calculated once.

    The examples of the others would take it many minutes. Their own tests give it small cases.
    """
    engines = dict.fromkeys(PUBLISHED_MODELS, "formulas")
    return functools.cache(
        lambda model: calculated(built(model), engines.get(model, "formualizer"))
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep together the tests that share a costly fixture, so that one worker makes it."""
    for item in items:
        group = item.path.stem if item.path.parent.name == "tests" else str(item.path)
        named = item.callspec.params.get("model") if hasattr(item, "callspec") else None
        if named or "by_formulas" in item.fixturenames:
            group = named or item.path.parent.name.replace("_", "-")
        item.add_marker(pytest.mark.xdist_group(group.rpartition("tests/")[2]))
