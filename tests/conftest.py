"""Shared builds, and the three tiers of tests: `-m quick`, plain `pytest`, and `--thorough`.

A test's tier comes from its marks alone. CONTRIBUTING.md says how to write them.
"""

import functools
import gc
import os

import pytest
from hypothesis import settings

import nwrates

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.sampling", "tests.support")

from tests.models.utility_bill.cases import budgeted_months, built_from  # noqa: E402
from tests.second_opinions.tools import calculated_by_ironcalc  # noqa: E402
from tests.sharing import SHARED, changed_folders, shared_folder  # noqa: E402
from tests.support import BUDGETED, PUBLISHED_MODELS, SHORT_BLANK, SMALLER, model_of  # noqa: E402

# Workers take these groups first, so that neither is left with a long one at the end.
_LONGEST_GROUPS = (
    *("tariff", "bp18", "forecast", "trm", "utility-bill", "pnca", "tests/test_released"),
    *("rto-west", "analysis/test_loop", "importing/test_public_files", "planted/test_planted"),
)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run the tests marked thorough")


def pytest_configure():
    # At its usual pace the garbage collector takes a third as long again as loading a workbook.
    gc.set_threshold(200_000, 5, 5)
    # The tests start many commands. None should start idle threads, or compile nwrates afresh.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        os.environ["PYTHONPYCACHEPREFIX"] = str(SHARED / "bytecode")


@pytest.fixture(scope="session")
def built():
    """Return a function that gives the path of a model's example. Copy it before editing."""

    @functools.cache
    def path_of(name):
        if name == BUDGETED:
            folder = shared_folder(name, lambda out: built_from(budgeted_months(), out))
            return folder / "utility-bill.xlsx"
        if name == SHORT_BLANK:
            return _built_once(name, "utility-bill-blank", {"months": 2})
        return _built_once(name, name, {})

    return path_of


@pytest.fixture(scope="session")
def built_small(built):
    """Return a function like `built`, for tests that a smaller example serves as well."""

    def path_of(model):
        if model not in SMALLER:
            return built(model)
        return _built_once(f"small-{model}", model, SMALLER[model])

    return path_of


def _built_once(name, workbook, values):
    """Build a workbook, named like "tariff" or "tariff-blank", into a shared folder."""
    model, blank = workbook.removesuffix("-blank"), workbook.endswith("-blank")
    fill = functools.partial(nwrates.build, model, values=values, blank=blank)
    return shared_folder(name, lambda out: fill(out=out)) / f"{workbook}.xlsx"


@pytest.fixture(scope="session")
def by_formulas(built):
    """Return a function that recalculates a published study with `formulas`, once."""
    from tests.reference_engine import calculated_by_formulas  # slow to import

    @functools.cache
    def values_of(model):
        assert model in PUBLISHED_MODELS, "the other examples would take minutes"
        return calculated_by_formulas(built(model))

    return values_of


@pytest.fixture(scope="session")
def by_second_engine(built, by_formulas):
    """Return a function that recalculates an example with `formulas` or else with IronCalc."""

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
        _deselect(config, items, lambda item: _has_mark(item, "thorough"))
    # pytest's own -m would take every case of a test whose mark names only some.
    if config.getoption("markexpr") == "quick":
        _deselect(config, items, lambda item: not _has_mark(item, "quick"))
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group_of(item)))
    rank = {group: number for number, group in enumerate(_LONGEST_GROUPS)}
    items.sort(key=lambda item: rank.get(_group_of(item), len(rank)))


def _deselect(config, items, is_unwanted):
    config.hook.pytest_deselected(items=[item for item in items if is_unwanted(item)])
    items[:] = [item for item in items if not is_unwanted(item)]


def _parameters_of(item):
    return item.callspec.params if hasattr(item, "callspec") else {}


def _has_mark(item, name):
    """Return whether a mark of this name covers this case of the test.

    A bare mark covers every case. `thorough("tariff")` covers the cases with that value for any
    parameter, and `thorough(seed=range(1, 8))` those with one of the values for that parameter.
    """
    parameters = _parameters_of(item)
    return any(
        not (mark.args or mark.kwargs)
        or any(value in mark.args for value in parameters.values())
        or any(parameters[parameter] in values for parameter, values in mark.kwargs.items())
        for mark in item.iter_markers(name)
    )


def _group_of(item):
    """Return the test's group. A model's tests share a worker, which loads its example once."""
    folder = item.path.parent
    if model := _parameters_of(item).get("model"):
        return model_of(model)
    if folder.parent.name == "models":
        return folder.name.replace("_", "-")
    return f"{folder.name}/{item.path.stem}"
