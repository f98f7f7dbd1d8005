import pytest

from boxwin import _core


@pytest.fixture(params=_core.targets())
def target(request):
    """Run the test once for each instruction set."""
    _core.use_target(request.param)
    yield request.param
    _core.use_target(_core.targets()[0])
