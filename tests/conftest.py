import functools
import gc
import os

import pytest
from hypothesis import settings

import nwrates

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.sampling", "tests.support")

from tests.as_used.office import needs_uno  # noqa: E402
from tests.documented import needs_public_data  # noqa: E402
from tests.second_opinions.tools import calculated_by_ironcalc, needs_validator  # noqa: E402
from tests.sharing import SHARED, changed_folders, shared_folder  # noqa: E402
from tests.support import PUBLISHED_MODELS, SMALLER, calculated, needs_libreoffice  # noqa: E402

_LARGE_EXAMPLES = set(nwrates.MODELS) - set(PUBLISHED_MODELS)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run the tests marked so too")


def pytest_configure():
    # At its usual pace the garbage collector takes a third as long again as loading a workbook.
    gc.set_threshold(200_000, 5, 5)
    # The tests start many commands. None should start idle threads, or compile nwrates afresh.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        os.environ["PYTHONPYCACHEPREFIX"] = str(SHARED / "bytecode")


@pytest.fixture(scope="session")
def built():
    """Gives the path of a model built from its templates. Copy it before editing."""
    return functools.cache(lambda name: _built_once(name, name, {}))


@pytest.fixture(scope="session")
def built_small(built):
    """As `built`, for tests to which the size of an example is beside the point."""

    def path_of(model):
        if model not in SMALLER:
            return built(model)
        return _built_once(f"small-{model}", model, SMALLER[model])

    return path_of


def _built_once(name, workbook, values):
    """`workbook` is a model's name, or such as tariff-blank."""
    model, blank = workbook.removesuffix("-blank"), workbook.endswith("-blank")
    fill = functools.partial(nwrates.build, model, values=values, blank=blank)
    return shared_folder(name, lambda out: fill(out=out)) / f"{workbook}.xlsx"


@pytest.fixture(scope="session")
def by_formulas(built):
    """A published model as `formulas` calculates it. The other examples would take it minutes."""

    @functools.cache
    def values_of(model):
        assert model in PUBLISHED_MODELS
        return calculated(built(model), "formulas")

    return values_of


@pytest.fixture(scope="session")
def by_second_engine(built, by_formulas):
    """A model as calculated by an engine that did not store its results: `formulas` or IronCalc."""

    def values_of(model):
        if model in PUBLISHED_MODELS:
            return by_formulas(model)
        return calculated_by_ironcalc(built(model))

    return values_of


@pytest.fixture(scope="session", autouse=True)
def _shared_files_are_left_alone():
    yield
    assert changed_folders() == [], "a test has changed files that other tests share"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--thorough"):
        config.hook.pytest_deselected(items=list(filter(_is_thorough, items)))
        items[:] = [item for item in items if not _is_thorough(item)]
    for item in items:
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        item.add_marker(pytest.mark.xdist_group(_group_of(item, parameters)))
        if _is_slow_by_kind(item, parameters):
            item.add_marker(pytest.mark.slow)


def _is_thorough(item):
    """It repeats another test on a larger case, with a further seed, or on the public data.

    A mark with arguments is only for the cases that have one of them as a parameter.
    """
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    mark = item.get_closest_marker("thorough")
    if mark and (not mark.args or any(it in mark.args for it in parameters.values())):
        return True
    is_on_public_data = any(it is needs_public_data.mark for it in item.iter_markers("skipif"))
    is_of_a_model = item.path.parent.parent.name == "models"
    return parameters.get("seed", 0) > 0 or (is_on_public_data and is_of_a_model)


def _group_of(item, parameters):
    """The tests of a model go to one worker, which then loads and calculates its example once."""
    folder = item.path.parent
    if parameters.get("model"):
        return parameters["model"].removesuffix("-blank")
    if folder.parent.name == "models":
        return folder.name.replace("_", "-")
    return f"{folder.name}/{item.path.stem}"


def _is_slow_by_kind(item, parameters):
    """It needs an outside program, the public data or `formulas`, or has a quicker twin."""
    marks = list(item.iter_markers("skipif"))
    needs = (needs_libreoffice, needs_uno, needs_validator, needs_public_data)
    uses_an_example = "built" in item.fixturenames
    return (
        any(mark is need.mark for mark in marks for need in needs)
        or parameters.get("engine") == "formulas"
        or "by_formulas" in item.fixturenames
        or (uses_an_example and parameters.get("model") in _LARGE_EXAMPLES)
    )
