"""Run mutmut on the code that decides a setting, a check or a trip. docs/testing.md has the rules.

With no arguments it starts afresh. Patterns such as `rnt565.*` try only those mutants, and
`--resume` keeps the verdicts that no change has touched.
"""

import ast
import contextlib
import json
import os
import re
import shutil
import sys
import time
import tomllib
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

import libcst as cst
import pytest
from mutmut.mutation import file_mutation, mutators
from mutmut.runners.harness import PytestRunner
from mutmut.stats import status_by_exit_code

ROOT = Path(__file__).resolve().parent.parent
SCRATCH = ROOT / "build" / "mutation"
LEAST_KILLED = 0.9
SETTINGS = ROOT / "tools" / "mutation.toml"
CACHES = re.compile(r"(lru_)?cache\b")
RELAYS_OWN = re.compile("ret670|rnt565|backupcentral|yard")

# mutmut does not know that the worst of several cases can be taken for the best.
_PAIRS = [
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
    ("any", "all"),
    ("floor", "ceil"),
    ("round_up", "round_down"),
    ('"min"', '"max"'),
    ('"<"', '"<="'),
    ('">"', '">="'),
]
OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}

WORDING_CALLS = {"tr", "plural", "keyed", "Amount", "Column", "InputError"}
WORDING_CALLS |= {"note", "table", "cover", "section", "describe"}
WORDING_NAMES = {"label", "title", "text", "how", "detail", "reason", "tag", "names", "meanings"}
WORDING_TYPES = {"Text", "Chart"}


def _name(node: cst.CSTNode) -> str | None:
    if isinstance(node, cst.Attribute):
        return node.attr.value
    return node.value if isinstance(node, cst.Name) else None


def is_wording(node: cst.CSTNode) -> bool:
    """Whether the node only makes words, symbols, a table or a figure."""
    match node:
        case cst.Call(func=func):
            return _name(func) in WORDING_CALLS or is_wording(func)
        case cst.Attribute(value=owner):
            return _name(owner) in ("words", "summary")
        case cst.IfExp(body=body, orelse=orelse):
            return is_wording(body) or is_wording(orelse)
        case cst.Arg(keyword=cst.Name(value=name)):
            return name in WORDING_NAMES or name == "strict"
        case cst.Assign(targets=[only]):
            return _name(only.target) in {*WORDING_NAMES, "key"}
        case cst.FunctionDef(returns=cst.Annotation(annotation=returned)):
            return _name(returned) in WORDING_TYPES
    return isinstance(node, cst.FormattedString | cst.Assert)


def opposite(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    if isinstance(node, cst.SimpleString):
        if word := OPPOSITES.get(node.value.replace("'", '"')):
            yield node.with_changes(value=word)
    elif isinstance(node, cst.Call) and (word := OPPOSITES.get(_name(node.func))):
        name = node.func.attr if isinstance(node.func, cst.Attribute) else node.func
        yield node.with_deep_changes(name, value=word)


class Collected:
    """A pytest plugin that keeps the tests which need no fixture, as plain calls.

    Starting pytest for each mutant takes longer than most of them take to die.
    """

    def __init__(self) -> None:
        self.calls: dict[str, Callable[[], None]] = {}

    def pytest_runtest_call(self, item: pytest.Function) -> None:
        given = item.callspec.params if hasattr(item, "callspec") else {}
        if set(item.fixturenames) == set(given):
            self.calls[item.nodeid] = partial(item.function, **given)


COLLECTED = Collected()


def run_clean_tests(runner: PytestRunner, *, tests: set[str]) -> int:
    """Run the tests on unchanged code, which also fills their caches of OpenDSS's answers."""
    with contextlib.chdir(SCRATCH / "mutants"):
        return runner.execute_pytest(runner._pytest_args_regular_run([]), plugins=[COLLECTED])


def _fails(test: str) -> bool:
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            COLLECTED.calls[test]()
    except (Exception, pytest.fail.Exception):
        return True
    return False


def run_tests(runner: PytestRunner, *, mutant_name: str | None, tests: list[str]) -> int:
    """Run the tests that reach a mutant, starting with those that killed its neighbours."""
    with contextlib.chdir(SCRATCH / "mutants"):
        if mutant_name is None:
            return runner.execute_pytest(runner._pytest_args_regular_run(tests))
        if mutant_name.startswith(("relaycore", "oltcmodel")):
            # Nearly every test reaches these two, so a relay's own are left to that relay.
            tests = [test for test in tests if not RELAYS_OWN.search(test.partition("::")[0])]
        # Each mutant has a process of its own, so a module's killers are kept in a file.
        path = SCRATCH / f"killers-of-{mutant_name.rpartition('.')[0]}"
        known = path.read_text("utf-8").splitlines() if path.exists() else []
        for test in dict.fromkeys([*(test for test in known if test in tests), *tests]):
            if test in COLLECTED.calls and _fails(test):
                path.write_text("\n".join(dict.fromkeys([test, *known])), "utf-8")
                return 1
        others = [test for test in tests if test not in COLLECTED.calls]
        return runner.execute_pytest(["-x", "-q", *others]) if others else 0


def adapt_mutmut() -> None:
    """Add our operator, rule and order of tests. mutmut has no hooks, so its version is pinned."""
    PytestRunner.run_clean_tests = run_clean_tests
    PytestRunner.run_tests = run_tests
    mutators.mutation_operators.append((cst.BaseExpression, "name", opposite))
    visitor = file_mutation.MutationVisitor
    skips = visitor._skip_node_and_children
    visitor._skip_node_and_children = lambda self, node: is_wording(node) or skips(self, node)


def undecorated(body: list[ast.stmt]) -> list[ast.stmt]:
    """`@d def f` as `def f` and `f = d(f)`, since mutmut passes over decorated functions."""
    statements = []
    for node in body:
        statements.append(node)
        if isinstance(node, ast.ClassDef):
            node.body = undecorated(node.body)
        elif isinstance(node, ast.FunctionDef):
            decorators = [ast.unparse(decorator) for decorator in reversed(node.decorator_list)]
            if not {"staticmethod", "classmethod", "overload"} & set(decorators):
                node.decorator_list = []
                # A cache filled before the fork would hide a mutant.
                for decorator in (name for name in decorators if not CACHES.match(name)):
                    statements += ast.parse(f"{node.name} = {decorator}({node.name})").body
    return statements


def copy_project(patterns: list[str]) -> None:
    """Put the five packages under one src/, as mutmut expects, beside the tests."""
    ignore = shutil.ignore_patterns("__pycache__", "stored", "promises", "test_promises.py")
    folders = {f"src/{path.name}": path for path in ROOT.glob("packages/*/src/*")}
    folders |= {name: ROOT / name for name in ("tests", "docs/examples")}
    for name, folder in folders.items():
        shutil.rmtree(SCRATCH / name, ignore_errors=True)
        shutil.copytree(folder, SCRATCH / name, ignore=ignore)
    shutil.copy(SETTINGS, SCRATCH / "pyproject.toml")
    for pattern in patterns:
        paths = list(SCRATCH.glob(pattern))
        if not paths:
            sys.exit(f"{SETTINGS.name} names {pattern}, which is not there")
        for path in paths:
            before = path.stat()
            module = ast.parse(path.read_text("utf-8"))
            module.body = undecorated(module.body)
            path.write_text(ast.unparse(module), "utf-8")
            # mutmut goes by this time to tell what has changed.
            os.utime(path, (before.st_atime, before.st_mtime))


def _functions(path: Path) -> dict[str, list[str]]:
    code = path.read_text("utf-8")
    lines = code.splitlines()
    return {
        node.name: lines[node.lineno : node.end_lineno]
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.FunctionDef)
    }


def _change(functions: dict[str, list[str]], mutant: str) -> str:
    name = mutant.rpartition(".")[2]
    original = functions[name.rpartition("_")[0] + "_orig"]
    for old, new in zip(original, functions[name], strict=False):
        if old != new:
            return f"- {old.strip()}\n+ {new.strip()}"
    return "a default argument"


def report(wanted: list[str]) -> float:
    """Print the counts, write the survivors to a file, and give the share that was killed."""
    counts: dict[str, Counter[bool]] = defaultdict(Counter)
    survivors = []
    for path in sorted(SCRATCH.glob("mutants/src/**/*.meta")):
        functions = _functions(path.with_suffix(""))
        for mutant, code in json.loads(path.read_text("utf-8"))["exit_code_by_key"].items():
            if not wanted or any(fnmatch(mutant, pattern) for pattern in wanted):
                status = status_by_exit_code[code]
                is_killed = status in ("killed", "timeout")
                counts[mutant.partition(".")[0]][is_killed] += 1
                if not is_killed:
                    survivors.append(f"{mutant}: {status}\n{_change(functions, mutant)}\n")
    (SCRATCH / "survivors.txt").write_text("\n".join(survivors), "utf-8")
    counts["all"] = sum(counts.values(), Counter())
    for name, count in counts.items():
        print(f"{name:14} {count[True]:5} of {count.total():5} {count[True] / count.total():7.1%}")
    print(f"The survivors are in {SCRATCH / 'survivors.txt'}")
    return counts["all"][True] / counts["all"].total()


def main(words: list[str]) -> int:
    started = time.monotonic()
    wanted = [word for word in words if word != "--resume"]
    if not words:
        shutil.rmtree(SCRATCH, ignore_errors=True)
    copy_project(tomllib.loads(SETTINGS.read_text("utf-8"))["tool"]["mutmut"]["only_mutate"])
    os.chdir(SCRATCH)
    # Each mutant starts pytest anew, and looking for plugins would take most of its time.
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    adapt_mutmut()
    # It reads its settings from the current folder on import.
    from mutmut.__main__ import cli

    cli(["run", "--max-children=1", *wanted], standalone_mode=False)
    killed = report(wanted)
    cpu = sum(os.times()[:4])
    print(f"It took {time.monotonic() - started:.0f} s, with {cpu:.0f} s of processor time.")
    return int(killed < LEAST_KILLED)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
