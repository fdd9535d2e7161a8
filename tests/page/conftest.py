import pytest

from tests.page.client import Page


@pytest.fixture
def page():
    return Page()
