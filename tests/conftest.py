"""Fixtures for every test, the collector of the C unit tests, and the closing count."""

import re
import subprocess

import pytest

pytest.register_assert_rewrite("support")

from support.world import BUILD, World  # noqa: E402


@pytest.fixture
def world():
    """Private XDG folders, and the processes started in them, which end with the test."""
    with World() as made:
        yield made


class UnitProgram(pytest.File):
    """A tests/unit/test_*.c. Its program runs once; each cmocka test in it is one item."""

    result = None

    def collect(self):
        for name in re.findall(r"cmocka_unit_test\w*\(\s*(\w+)", self.path.read_text()):
            yield UnitTest.from_parent(self, name=name)

    def run(self):
        if self.result is None:
            with World() as world:
                self.result = subprocess.run(
                    [BUILD / "tests" / self.path.stem], env=world.env, cwd=world.folder, text=True,
                    errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=600)
        return self.result


class UnitTest(pytest.Item):
    def runtest(self):
        result = self.parent.run()
        if f"[  SKIPPED ] {self.name}\n" in result.stdout:
            pytest.skip("skipped by the program")
        failed_otherwise = result.returncode != 0 and "[  FAILED  ]" not in result.stdout
        if f"[       OK ] {self.name}\n" not in result.stdout or failed_otherwise:
            pytest.fail(result.stdout[-6000:], pytrace=False)

    def reportinfo(self):
        return self.path, 0, self.name


def pytest_collect_file(parent, file_path):
    if file_path.suffix == ".c" and file_path.name.startswith("test_"):
        return UnitProgram.from_parent(parent, path=file_path)
    return None


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    count = {key: len(reporter.stats.get(key, [])) for key in ("passed", "failed", "error", "skipped")}
    print(f"{count['passed']} passed, {count['failed'] + count['error']} failed, {count['skipped']} skipped")
