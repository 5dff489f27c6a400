"""Both ways to install. Each builds from a copy of the source, and plays after that copy and its build
folder are gone. Everything is installed below the test's own folder."""

import json
import re
import shutil
from pathlib import Path

import pytest

from support import sound
from support.confine import read_unit
from support.pipewire import Daemon
from support.started import StartedTable
from support.world import ROOT, World

BUILD_SECONDS = 3000
UNITS = ["tactus.service", "tactus@.service"]
SHARED_FILES = ["applications/tactus.desktop", "icons/hicolor/scalable/apps/tactus.svg", "man/man1/tactus.1*",
                "man/man5/tactus.yaml.5*", "man/man7/tactus-control.7*", "bash-completion/completions/tactus",
                "zsh/*/_tactus", "fish/vendor_completions.d/tactus.fish", "doc/tactus/examples/kiosk.yaml"]


def clone(world):
    """The working tree as it stands, committed to a repository of its own and cloned from there."""
    origin = world.folder / "origin"
    git = ["git", "--git-dir", origin, "--work-tree", ROOT, "-c", "user.name=Test", "-c", "user.email=test@tactus.invalid"]
    world.run("git", "init", "--bare", origin)
    world.run(*git, "add", "--all")
    world.run(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "The source")
    world.run("git", "clone", origin.as_uri(), "checkout")
    shutil.rmtree(origin)
    return world.folder / "checkout"


@pytest.fixture(scope="module")
def meson_install():
    """Holds `prefix`, and the same again below `destdir`."""
    with World() as world:
        checkout = clone(world)
        # Without debugging information it compiles a third faster, to the same code.
        world.run("meson", "setup", checkout / "build", checkout, "--prefix", world.folder / "my prefix", "-Ddebug=false")
        world.run("meson", "install", "-C", checkout / "build", timeout=BUILD_SECONDS)
        world.run("meson", "install", "-C", checkout / "build", env={"DESTDIR": str(world.folder / "destdir")})
        assert world.run("git", "-C", checkout, "status", "--short", "--ignored").stdout == "!! build/\n"
        shutil.rmtree(checkout)
        prefix = world.folder / "my prefix"
        yield prefix, world.folder / "destdir" / prefix.relative_to("/")


@pytest.fixture(scope="module")
def package():
    with World() as world:
        checkout = clone(world)
        built = world.run(checkout / "deploy/build-package", "out", timeout=BUILD_SECONDS,
                          env={"DEB_BUILD_OPTIONS": "noautodbgsym", "DEB_CFLAGS_APPEND": "-g0"})
        shutil.rmtree(checkout)
        yield Path(built.stdout.strip())


def dpkg(world, *arguments):
    """Works in a private root that knows this machine's packages, so dpkg checks the dependencies."""
    root = world.folder / "root"
    if not root.exists():
        for folder in ("info", "updates"):
            (root / "var/lib/dpkg" / folder).mkdir(parents=True)
        paragraphs = Path("/var/lib/dpkg/status").read_text().split("\n\n")
        (root / "var/lib/dpkg/status").write_text(
            "\n\n".join(each for each in paragraphs if not each.startswith("Package: tactus\n")))
        shutil.copy("/var/lib/dpkg/info/format", root / "var/lib/dpkg/info")
    world.run("dpkg", "--root", root, "--log", world.folder / "dpkg.log", "--force-not-root", "--force-bad-path", *arguments)
    return root


def assert_complete(world, prefix):
    for pattern in SHARED_FILES:
        assert list((prefix / "share").glob(pattern)), pattern
    demos = {path.name for path in (ROOT / "deploy/demo").glob("*.rt[pz]")}
    assert {path.name for path in (prefix / "share/tactus/demo").glob("*.rt[pz]")} == demos
    for demo in demos:
        described = world.run(prefix / "bin/tactus", "inspect", prefix / "share/tactus/demo" / demo, "--json")
        assert json.loads(described.stdout)["warnings"] == []


def assert_plays_the_demo(world, prefix):
    ear = Daemon(world).listen()
    table = StartedTable(world, prefix / "bin/tactus", "play")
    ear.wait_for(lambda left: sound.rms(left) > 0.02, "the demo")
    status = json.loads(world.run(prefix / "bin/tactus", "status", "--json").stdout)
    assert Path(status["scene"]["patch"]) == prefix / "share/tactus/demo/demo.rtp"
    assert status["loader"]["ready"] > 0 and status["loader"]["missing"] == status["loader"]["failed"] == 0
    for pid in table.pids():
        assert Path(f"/proc/{pid}/exe").resolve().is_relative_to(prefix)
    world.run(prefix / "bin/tactus", "stop")
    assert table.process.wait(30) == 0 and "warning" not in table.log()


def test_installed_with_a_prefix_it_plays_the_demo(world, meson_install):
    assert_complete(world, meson_install[0])
    assert_plays_the_demo(world, meson_install[0])


def test_installed_with_destdir_it_plays_from_there(world, meson_install):
    prefix, staged = meson_install
    assert {path.relative_to(staged) for path in staged.rglob("*")} == {path.relative_to(prefix) for path in prefix.rglob("*")}
    assert_plays_the_demo(world, staged)


@pytest.mark.parametrize("unit", UNITS)
def test_systemd_accepts_the_unit(world, meson_install, unit):
    prefix = meson_install[0]
    result = world.run("systemd-analyze", "--user", "verify", prefix / "lib/systemd/user" / unit,
                       env={"MANPATH": str(prefix / "share/man")})
    assert "tactus" not in result.stdout + result.stderr


def test_installed_from_the_package_it_plays_the_demo_and_is_purged_without_trace(world, package):
    root = dpkg(world, "--install", package)
    assert_complete(world, root / "usr")
    assert [read_unit(root / "usr/lib/systemd/user" / unit)["ExecStart"] for unit in UNITS] == [
        '"/usr/bin/tactus" play', '"/usr/bin/tactus" play --host %i']
    assert (root / "etc/security/limits.d/tactus.conf").exists()
    assert_plays_the_demo(world, root / "usr")
    dpkg(world, "--purge", "tactus")
    assert [path.name for path in root.iterdir()] == ["var"]


def test_the_package_depends_on_its_libraries_and_on_the_demos_samples(world, package):
    usr = dpkg(world, "--install", package) / "usr"
    depends = set(re.findall(r"(?:^|, )([^ ,\n]+)", world.run("dpkg-deb", "--field", package, "Depends").stdout))
    programs = [usr / "bin/tactus", *(usr / "libexec/tactus").iterdir()]
    needed = {f"*/{name}" for name in re.findall(r"NEEDED +(\S+)", world.run("objdump", "-p", *programs).stdout)}
    for demo in (usr / "share/tactus/demo").glob("*.rtp"):
        needed |= {f"/usr/share/*/{Path(name).name}" for name in re.findall(r'filename="([^"]+)"', demo.read_text())
                   if not (demo.parent / name).exists()}
    assert "*/libnng.so.1" in needed and any(name.endswith(".flac") for name in needed)
    owned = world.run("dpkg-query", "--search", *needed).stdout
    for name in needed:
        owners = re.findall(rf"^([^:,\n]+).*/{re.escape(Path(name).name)}$", owned, re.M)
        assert depends & set(owners), name


def test_lintian_has_no_complaint(world, package):
    result = world.run("lintian", "--fail-on", "error,warning", package, status=None, timeout=BUILD_SECONDS)
    assert result.returncode == 0, result.stdout
