import ast
import subprocess
import sys
import tomllib

from packaging.requirements import Requirement

from tests.harness import ROOT

LAYERS = [
    "networks",
    "dynamics",
    "meanfield",
    "scenario",
    "studies",
    "live",
    "scripting",
    "ui",
    "server",
    "cli",
]


def test_requirements_pin_exactly_the_dependencies_within_their_ranges():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ranges = {requirement.name: requirement.specifier for requirement in map(Requirement, declared)}
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    assert pins.keys() == ranges.keys()
    assert [name for name, version in pins.items() if version not in ranges[name]] == []
    # The page relies on these three's internals, so an install without the pins must not get a later series.
    for name in ("bokeh", "holoviews", "panel"):
        major, minor, _ = pins[name].split(".")
        assert f"{major}.{int(minor) + 1}" not in ranges[name]


def test_a_script_does_not_import_the_web_libraries():
    code = "import sys, wmm_dash; print(*{'panel', 'bokeh', 'holoviews'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_a_layer_imports_only_from_those_before_it():
    rank = {layer: number for number, layer in enumerate(LAYERS)}
    upward = []
    for path in (ROOT / "wmm_dash").rglob("*.py"):
        parts = path.relative_to(ROOT / "wmm_dash").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            from_the_top = isinstance(node, ast.ImportFrom) and node.level == len(parts) and node.module
            if from_the_top and rank.get(node.module.split(".")[0], -1) > rank.get(parts[0], len(LAYERS)):
                upward.append((parts, node.module))
    assert upward == []
