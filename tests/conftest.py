"""Shared set-up: the research data, skips for optional libraries, and that CI allows no skip."""

import os
from collections import defaultdict
from itertools import count

import pytest
from hypothesis import HealthCheck, settings

from benchmarks import data
from tests import optional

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


def skipped_without_optional_library():
    try:
        return (yield)
    except Exception as error:
        if reason := optional.reason_for_error(error):
            pytest.skip(reason)
        raise


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup():
    return (yield from skipped_without_optional_library())


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    return (yield from skipped_without_optional_library())


class SkippableModule(pytest.Module):
    def collect(self):
        try:
            return super().collect()
        except self.CollectError as error:
            if reason := optional.reason_for_error(error):
                pytest.skip(reason, allow_module_level=True)
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return SkippableModule.from_parent(parent, path=module_path)


def pytest_addoption(parser):
    parser.addoption("--every", type=int, default=1, metavar="N", help="of each test's cases, run one in N")


def pytest_collection_modifyitems(config, items):
    cases = defaultdict(count)
    every = config.getoption("every")
    items[:] = [item for item in items if next(cases[item.nodeid.partition("[")[0]]) % every == 0]


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("SEQDIV_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nSEQDIV_NO_SKIPS is set, so a skipped test is a failure.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
