"""Clean installs outside the checkout, from what the `build` session put into dist/."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NEEDS = {
    "relaycore": [],
    "oltcmodel": ["relaycore"],
    "ret670": ["relaycore", "oltcmodel"],
    "rnt565": ["relaycore", "oltcmodel"],
    "backupcentral": ["relaycore"],
}
# The README's table: what is installed, from where, and the commands for pip and for uv.
WAYS = [
    pytest.param(what, source, re.findall("`([^`]+)`", commands), id=f"{tool}-{what}-{source}")
    for what, source, *cells in re.findall(
        r"(?m)^\| (All|One) \| (.+?) \| (.+?) \| (.+?) \|$", (ROOT / "README.md").read_text("utf-8")
    )
    for tool, commands in zip(("pip", "uv"), cells, strict=True)
]


class Environment:
    def __init__(self, folder, *, with_pip):
        self.folder, home = folder, folder / "env"
        subprocess.run(
            [sys.executable, "-m", "venv", home, *([] if with_pip else ["--without-pip"])],
            check=True,
        )
        self.programs = home / ("Scripts" if os.name == "nt" else "bin")
        self.variables = os.environ | {"VIRTUAL_ENV": str(home), "PYTHONPATH": ""}

    def run(self, program, *words, cwd=None, status=0):
        path = shutil.which(program, path=None if program == "uv" else self.programs)
        done = subprocess.run(
            [path, *words],
            cwd=cwd or self.folder,
            env=self.variables,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    def main_job(self, name):
        self.run(name, "example", "--output", "case.toml")
        return self.run(name, "calc", "case.toml")


@pytest.mark.parametrize("kind", ["whl", "tar.gz"])
@pytest.mark.parametrize("name", NEEDS)
def test_each_package_works_on_its_declared_dependencies_alone(tmp_path, name, kind):
    env = Environment(tmp_path, with_pip=False)
    env.run(
        "uv",
        "pip",
        "install",
        *(next(ROOT.glob(f"dist/{part}-*.{kind}")) for part in (*NEEDS[name], name)),
    )
    assert "True" in env.run(
        "python",
        "-c",
        f"import {name} as p, os; print('py.typed' in os.listdir(p.__path__[0]))",
    )
    if name == "relaycore":
        assert "218.69" in env.run(
            "python", "-c", "import relaycore; print(relaycore.rated_current('125 MVA', '330 kV'))"
        )
    else:
        assert f"Calculated by {name}" in env.main_job(name)
        assert "pip install jinja2" in env.run(
            name, "calc", "case.toml", "--output", "a.html", status=2
        )


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository with the working tree as it stands, and the built wheels."""
    folder = tmp_path_factory.mktemp("clone")
    for part in ("packages", "dist"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    for words in (
        ["init"],
        ["add", "packages", "pyproject.toml"],
        ["-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy"],
    ):
        subprocess.run(["git", *words], cwd=folder, check=True, capture_output=True)
    return folder


def test_the_readme_has_every_way():
    assert len(WAYS) == 2 * 3 * 2


@pytest.mark.parametrize(("what", "source", "commands"), WAYS)
def test_the_readmes_ways_to_install(tmp_path, clone, what, source, commands):
    env = Environment(tmp_path, with_pip=commands[0].startswith("pip"))
    for command in commands:
        env.run(
            *shlex.split(command.replace("URL", clone.as_uri())),
            cwd=None if "git" in source else clone,
        )
    for name in list(NEEDS)[1:] if what == "All" else ["ret670"]:
        assert f"Calculated by {name}" in env.main_job(name)
    if what == "All" and "wheels" not in source:
        env.run(
            "python",
            "-c",
            "import comtrade, defusedxml, docx, dss, jinja2, matplotlib, openpyxl, rich",
        )
        env.run("backupcentral", "calc", "case.toml", "--output", "a.html")
