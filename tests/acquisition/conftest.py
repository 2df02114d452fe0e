import pytest


@pytest.fixture
def notices():
    return []
