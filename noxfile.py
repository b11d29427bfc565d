"""The project's tasks. `python noxfile.py` needs only Python: it installs nox for itself."""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PINS = ("--constraint", str(ROOT / ".ci" / "constraints.txt"))

if __name__ == "__main__":
    home = ROOT / ".nox" / "_nox"
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(home, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PINS, "nox"], check=True)
    sys.exit(subprocess.call([python, "-m", "nox", *sys.argv[1:]], cwd=ROOT))

import nox

nox.options.sessions = ["lint", "types", "tests", "docs"]
nox.options.reuse_venv = "yes"

GROUPS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["dependency-groups"]
EXTRAS = {
    "relaycore": "[report,table]",
    "oltcmodel": "[pandapower]",
    "ret670": "[record]",
    "rnt565": "",
    "backupcentral": "[study]",
}
EDITABLE = [f"--editable=./packages/{name}{extras}" for name, extras in EXTRAS.items()]
BARE = [f"--editable=./packages/{name}" for name in EXTRAS]


def _pytest(session: nox.Session, *words: str) -> None:
    session.run("pytest", "--numprocesses=auto", "--maxprocesses=4", *words, *session.posargs)


@nox.session
def demo(session: nox.Session) -> None:
    """Show the RET670 settings of the network autotransformer, with the working."""
    session.install(*BARE)
    session.run("ret670", "calc", "docs/examples/network-auto.toml", *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """Run ruff on all code, and check the import layers."""
    session.install(*PINS, *GROUPS["lint"])
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    sources = os.pathsep.join(str(ROOT / "packages" / name / "src") for name in EXTRAS)
    session.run("lint-imports", env={"PYTHONPATH": sources})


@nox.session
def types(session: nox.Session) -> None:
    """Run mypy --strict on the source."""
    session.install(*PINS, *GROUPS["types"], BARE[0] + EXTRAS["relaycore"], *BARE[1:])
    session.run("mypy")


@nox.session
def tests(session: nox.Session) -> None:
    """Run pytest and the doctests."""
    session.install(*PINS, *GROUPS["test"], *EDITABLE)
    _pytest(session)


@nox.session
def docs(session: nox.Session) -> None:
    """Build the documentation into site/."""
    session.install(*PINS, *GROUPS["docs"], *EDITABLE)
    session.run("mkdocs", "build", "--strict")


@nox.session
def site(session: nox.Session) -> None:
    """Build the versioned site into build/site/, and try it in a browser."""
    session.install(*PINS, *GROUPS["docs"], *GROUPS["test"], *EDITABLE)
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    store, output = ROOT / "build" / "versions.git", ROOT / "build" / "site"
    for folder in (store, output):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
    # mike commits, so it gets a repository of its own, with any versions already published.
    env = {
        "GIT_DIR": str(store),
        "GIT_COMMITTER_NAME": "site",
        "GIT_COMMITTER_EMAIL": "site@localhost",
    }
    session.run("git", "init", "--quiet", "--bare", env=env, external=True)
    published = "refs/heads/gh-pages*:refs/heads/gh-pages*"
    session.run("git", "fetch", "--quiet", str(ROOT), published, env=env, external=True)
    release = (version.rpartition(".")[0], "latest")
    for names in (("dev",), release):
        session.run(
            "mike",
            "deploy",
            "--message=Build",
            "--update-aliases",
            "--alias-type=redirect",
            *names,
            env=env,
        )
    session.run("mike", "set-default", "--message=Build", "latest", env=env)
    session.run(
        "git", f"--work-tree={output}", "checkout", "gh-pages", "--", ".", env=env, external=True
    )
    session.run("pytest", "tests/site")


@nox.session
def build(session: nox.Session) -> None:
    """Build each sdist, and from it the wheel, into dist/. Then try every way to install them."""
    session.install(*PINS, *GROUPS["build"], *GROUPS["test"])
    shutil.rmtree(ROOT / "dist", ignore_errors=True)
    for name in EXTRAS:
        session.run(
            "python",
            "-m",
            "build",
            "--installer=uv",
            "--outdir=dist",
            f"packages/{name}",
            silent=True,
        )
    _pytest(session, "tests/install")


def _newer_python() -> str | None:
    names = [shutil.which(f"python3.{minor}") for minor in (14, 13, 12)]
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for path in [
        *filter(None, names),
        *sorted(pyenv.glob("versions/3.1[2-9]*/bin/python"), reverse=True),
    ]:
        # A pyenv shim is on the path even for a version that it will not run.
        if subprocess.run([path, "-c", ""], capture_output=True).returncode == 0:
            return str(path)
    return None


def _test_under(session: nox.Session, python: str, *options: str) -> str:
    """Run the tests on another Python or another resolution, and give that Python."""
    session.install(*PINS, "uv")
    home = Path(session.create_tmp()).resolve() / "env"
    session.run("uv", "venv", "--quiet", "--clear", f"--python={python}", str(home))
    inner = str(home / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    session.run("uv", "pip", "install", "--quiet", f"--python={inner}", *PINS, *options, *EDITABLE)
    session.run(
        "uv",
        "pip",
        "install",
        "--quiet",
        f"--python={inner}",
        *PINS,
        *GROUPS["test"],
        *GROUPS["types"],
    )
    session.run(
        inner,
        "-m",
        "pytest",
        "--numprocesses=auto",
        "--maxprocesses=4",
        *session.posargs,
        external=True,
    )
    return inner


@nox.session
def newer(session: nox.Session) -> None:
    """Run the tests and mypy on Python 3.12 or later with pint 0.26, if the machine has one."""
    python = _newer_python()
    if python is None:
        session.skip("this machine has no Python after 3.11")
    session.run(_test_under(session, python, "pint >= 0.26"), "-m", "mypy", external=True)


@nox.session
def lowest(session: nox.Session) -> None:
    """Run the tests on the lowest versions that the packages declare, which need Python 3.11."""
    _test_under(session, "3.11", "--resolution=lowest-direct")


@nox.session
def benchmarks(session: nox.Session) -> None:
    """Measure speed, side by side with each yardstick, on packages installed as users have them."""
    session.install(
        *PINS, *GROUPS["test"], *(word.removeprefix("--editable=") for word in EDITABLE)
    )
    session.run("python", "tests/benchmarks/speed.py", env={"PYTHONPATH": "tests"})


@nox.session
def translations(session: nox.Session) -> None:
    """Add new sentences to the .po files, and compile them."""
    session.install(*PINS, "babel")
    session.run("python", "tools/translations.py")


@nox.session
def api(session: nox.Session) -> None:
    """Add what is new to the snapshot of the public API. It refuses a break."""
    session.install(*PINS, *GROUPS["test"], *EDITABLE)
    session.run("python", "tests/api_snapshot.py")
