"""Shared set-up: where the research data is, and that CI allows no skip."""

import os

import pytest
from hypothesis import HealthCheck, settings

from benchmarks import data

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder with Coat, MQ2008, ml-latest-small, AMBIENT and KuaiRec's categories."""
    folder = data.folder()
    if not folder.is_dir():
        pytest.skip("the research data is not in ../shared/data, and SEQDIV_DATA names no other folder")
    return folder


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("SEQDIV_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nSEQDIV_NO_SKIPS is set, so a skipped test is a failure.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
