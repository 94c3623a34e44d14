"""Tests of whole processes: signals, kills, locks and the shipped cases."""

import os

import pytest

pytest.register_assert_rewrite("compare", "launch")


@pytest.fixture(scope="session", autouse=True)
def _program() -> None:
    if not os.environ.get("GYROWAVE"):
        pytest.fail("set GYROWAVE to the gyrowave program, or use scripts/test", pytrace=False)
