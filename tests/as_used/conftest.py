import functools

import pytest

from tests.as_used.office import Office
from tests.as_used.trial import Case, build_case
from tests.sharing import shared_folder


@pytest.fixture(scope="session")
def office():
    with Office() as running:
        yield running


@pytest.fixture(scope="session")
def case_of(built):
    @functools.cache
    def case(model):
        fill = functools.partial(build_case, model, example=built(model))
        return Case(model, shared_folder(f"as-used-{model}", fill))

    return case
