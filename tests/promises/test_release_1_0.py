"""Release 1.0.0, installed from the history: its examples and its files work on this release."""

import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from support import ROOT

RELEASE = "86096a2"
# Each corrected result that the changelogs list, as the inputs and the figures that it changes.
NEUTRAL_TAP = (
    r".*(fault_lv|impedance_hv_lv|internal_fault_lv|sensitivity|threshold_at_fault|unbalance_lv"
    r"|loaded\.rows\.\d+\.voltage_lv)"
)
CORRECTED = {
    "autotransformer-125-neutral.oltcmodel": NEUTRAL_TAP,
    "autotransformer-125-neutral.ret670": NEUTRAL_TAP,
    "autotransformer-125-neutral.rnt565": NEUTRAL_TAP,
    "example-oltcmodel.oltcmodel": NEUTRAL_TAP,
    "autotransformer-125.ret670": r"\.ok$",
    "every-key.ret670": r"\.steps\.ct_emf_for_through_hv",
}


def run(python, *words, cwd):
    done = subprocess.run([python, *words], cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode in (0, 1), done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the git history is absent")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def old(tree):
    """The Python that has release 1.0.0."""
    home, uv = tree / "env", shutil.which("uv")
    subprocess.run([uv, "venv", "--quiet", f"--python={sys.executable}", home], check=True)
    install = [uv, "pip", "install", "--quiet", f"--python={home}", ".", "pandapower"]
    subprocess.run(install, cwd=tree, check=True)
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    assert run(python, "-m", "ret670", "--version", cwd=tree) == "ret670 1.0.0\n"
    return python


def examples(page):
    """The Python that a page shows, after the imports and the case that it hides."""
    blocks = re.findall(r"```python([^\n]*)\n(.*?)```", page.read_text("utf-8"), re.S)
    shown = [code for options, code in blocks if not options or "source=" in options]
    hidden = "\n".join(code for options, code in blocks if options and "source=" not in options)
    setup = re.findall(r"(?m)^(?:import \w+|\w+ = \w+\.read_case\(.*\))$", hidden)
    return "\n".join(['EXAMPLES = "docs/examples"', *setup, *shown]) if shown else None


def test_its_python_examples_run_unchanged(tree, old):
    pages = [tree / "README.md", *tree.glob("packages/*/README.md"), *tree.glob("docs/*.md")]
    # That page's calculator was built on a module that it called private.
    programs = [examples(page) for page in pages if page.name != "architecture.md"]
    programs = list(filter(None, programs))
    assert len(programs) == 9
    for code in programs:
        then, now = (run(python, "-c", code, cwd=tree) for python in (old, sys.executable))
        assert then
        assert set(then.splitlines()) <= set(now.splitlines()), code


def test_its_commands_run_unchanged(tree, old):
    text = "".join(page.read_text("utf-8") for page in tree.glob("docs/*.md"))
    commands = re.findall(r'command\("([^"]+)"', text)
    assert len(commands) >= 7
    for command in commands:
        then, now = (
            subprocess.run(
                [python, "-m", *shlex.split(command)],
                cwd=tree / "docs/examples",
                capture_output=True,
            )
            for python in (old, sys.executable)
        )
        assert now.returncode == then.returncode, command


def leaves(data, path=""):
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(value, f"{path}.{key}")
    else:
        yield path, data


def differences(then, now):
    """The figures, verdicts and inputs of a result that are gone or not the same."""
    found = dict(leaves(now))
    for path, value in leaves(then):
        if isinstance(value, float):
            value = pytest.approx(value, rel=1e-7, abs=1e-9)
        elif not isinstance(value, int) and not path.startswith((".input", ".ok")):
            continue
        if found.get(path) != value:
            yield path


SCRIPT = """
import importlib, json, pathlib, sys
from relaycore import InputError
results = {}
for path in map(pathlib.Path, sys.argv[1:]):
    for name in ("ret670", "rnt565", "oltcmodel", "backupcentral"):
        if path.suffix == ".json" and not path.stem.endswith(name):
            continue
        package = importlib.import_module(name)
        try:
            if "fleet" not in path.name:
                result = package.calculate(package.read_case(path))
            elif hasattr(package, "calculate_fleet"):
                result = package.calculate_fleet(path)
            else:
                continue
        except InputError:
            continue
        stem = path.name.removesuffix(".toml").removesuffix(f".{name}.json")
        results[f"{stem}.{name}"] = result.to_dict()
print(json.dumps(results))
"""


def test_the_files_that_it_wrote_open_whole_with_only_the_corrected_figures(tree, old, tmp_path):
    for name in ("ret670", "rnt565", "oltcmodel", "backupcentral"):
        run(old, "-m", name, "example", "--output", f"example-{name}.toml", cwd=tmp_path)
    for name, file, lang in (
        ("ret670", "a.xlsx", "uk"),
        ("rnt565", "b.csv", "uk"),
        ("ret670", "c.csv", "en"),
    ):
        run(old, "-m", name, "template", "--output", f"fleet-{file}", "--lang", lang, cwd=tmp_path)
    examples = tree / "docs/examples"
    inputs = [*tmp_path.iterdir(), *examples.glob("*.toml"), examples / "fleet.csv"]
    inputs.append(tree / "tests/stored/format-1/every-key.toml")
    then = json.loads(run(old, "-c", SCRIPT, *inputs, cwd=tmp_path))
    assert len(then) > 40
    stored = [Path(tmp_path, f"{name}.json") for name in then]
    for path, result in zip(stored, then.values(), strict=True):
        path.write_text(json.dumps(result), "utf-8")

    for files in (inputs, stored):
        now = json.loads(run(sys.executable, "-c", SCRIPT, *files, cwd=tmp_path))
        assert now.keys() >= then.keys()
        changed = {name: list(differences(then[name], now[name])) for name in then}
        unlisted = {
            name: [path for path in paths if not re.match(CORRECTED.get(name, "$^"), path)]
            for name, paths in changed.items()
        }
        assert not any(unlisted.values()), "\n".join(
            f"{name}: {' '.join(paths)}" for name, paths in unlisted.items() if paths
        )
        assert [name for name in CORRECTED if not changed[name]] == []
