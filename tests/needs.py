"""For a test that needs a program which may not be installed."""

import os

import pytest


def unavailable(message):
    """Skip the test. Where everything is meant to be installed, as in .ci/run, fail it."""
    if os.environ.get("NMTEACH_REQUIRE_BROWSER") == "1":
        pytest.fail(message, pytrace=False)
    pytest.skip(message)
