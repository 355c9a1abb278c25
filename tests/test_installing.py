import ast
import importlib.metadata
import os
import re
import subprocess
import sys
import tomllib

import pytest

from tests.cases import ROOT

# The dependencies are those of this environment, so nothing is downloaded.
OFFLINE = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *OFFLINE], check=True)


def wheel(folder):
    pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_package_solves_an_example_outside_the_checkout(tmp_path, source):
    home = tmp_path / "Mes études"
    pip("install", source(tmp_path), "--target", home / "packages")

    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(home / "packages"), "PYTHONUTF8": "1"}
        return subprocess.check_output(command, cwd=home, env=environment, encoding="utf-8")

    program = next((home / "packages" / "bin").glob("ssoa-xl*"))
    assert str(home) in run(sys.executable, "-c", "import ssoa_xl; print(ssoa_xl.__file__)")
    for name in ("x.xlsx", "é x.xlsm"):
        run(program, "new", name, "--example", "composites")
        assert "expected to cost 94,600,000" in run(program, "solve", name)
    assert (home / "x-solved.xlsx").exists() and (home / "é x-solved.xlsm").exists()


def test_every_import_is_a_declared_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in project["dependencies"]}
    imported = set()
    for path in (ROOT / "ssoa_xl").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    owners = importlib.metadata.packages_distributions()
    used = {owners[name][0].lower().replace("_", "-") for name in imported - {"ssoa_xl"} if name in owners}
    # xlwings brings pywin32 on Windows.
    assert used - {"pywin32"} == declared
