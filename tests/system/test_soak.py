import sys

from support.world import ROOT


def test_a_short_soak_finds_no_fault(world):
    result = world.run(sys.executable, ROOT / "tests/soak.py", "--minutes", 0.6, "--kills-per-minute", 60, status=None)
    assert result.returncode == 0 and "\n0 faults\n" in result.stdout, result.stdout + result.stderr
