"""Tests of finding the libraries, installing, packaging, and the shell scripts."""

import pytest

pytest.register_assert_rewrite("commands")
