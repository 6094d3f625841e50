import ast
import graphlib
import importlib.metadata
import importlib.util
import subprocess
import sys
import tomllib
from functools import cache

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.harness import ROOT

LAYERS = [
    *("common", "networks", "dynamics", "meanfield", "scenario", "fitting", "results", "plots", "studies"),
    *("live", "ui", "teaching", "scripting", "server", "cli"),
]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
RANGES = {required.name: required.specifier for required in map(Requirement, PROJECT["dependencies"])}


@cache
def imports():
    """What each module of the package imports: also inside functions, and only for typing."""
    files = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "wmm_dash").rglob("*.py")
    }
    found = {module: set() for module in files}
    for module, path in files.items():
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                names = (f"{origin}.{alias.name}" for alias in node.names)
                found[module] |= {name if name in files else origin for name in names}
    return found


def layer(module):
    """None for another library, and for the package's own top, which is above every layer."""
    package, name, *_ = *module.split("."), None
    return name if package == "wmm_dash" and name != "__main__" else None


def test_requirements_pin_exactly_the_dependencies_within_their_ranges():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    assert pins.keys() == RANGES.keys()
    assert [name for name, version in pins.items() if version not in RANGES[name]] == []


def test_every_library_that_the_source_imports_is_declared():
    extras = PROJECT["optional-dependencies"]
    for_users = (line for name in extras.keys() - {"test", "bench", "lint"} for line in extras[name])
    declared = {*RANGES, *(Requirement(line).name for line in for_users)}
    providers = importlib.metadata.packages_distributions()
    used = {name.split(".")[0] for names in imports().values() for name in names}
    assert [
        name
        for name in sorted(used - sys.stdlib_module_names - {"wmm_dash"})
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, [name])))
    ] == []


def test_a_script_does_not_import_the_web_libraries():
    code = "import sys, wmm_dash; print(*{'panel', 'bokeh', 'holoviews'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_a_layer_imports_only_from_those_before_it():
    assert {layer(module) for module in imports()} <= {*LAYERS, None}
    rank = {name: number for number, name in enumerate([*LAYERS, None])}
    assert [
        (module, name)
        for module, names in imports().items()
        for name in names & imports().keys()
        if rank[layer(name)] > rank[layer(module)]
    ] == []


def test_no_modules_import_each_other_in_a_circle():
    graphlib.TopologicalSorter(imports()).prepare()


def test_panel_is_imported_only_from_the_pages_on():
    assert [
        module
        for module, names in imports().items()
        if layer(module) in LAYERS[: LAYERS.index("ui")] and "panel" in {name.split(".")[0] for name in names}
    ] == []
