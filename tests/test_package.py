import os
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

from helpers import EXAMPLE, as_process

ROOT = Path(__file__).parent.parent


def test_the_wheel_alone_makes_a_report(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = "import assess.cli as cli; print(cli.__file__); cli.app('report --stock langostino_uas --year 2018'.split())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    result = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.stdout.startswith(str(tmp_path / "site")), result.stderr
    assert (tmp_path / "informes/langostino_uas_2018/informe.pdf").read_bytes().startswith(b"%PDF")


def test_a_checkout_with_windows_line_ends_is_the_same_program(example, tmp_path):
    clone = shutil.copytree(ROOT / "src", tmp_path / "clone", ignore=shutil.ignore_patterns("__pycache__"))
    for path in (path for path in clone.rglob("*") if path.suffix in (".py", ".csv", ".toml", ".sql")):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    loads, run_id = example.query("FROM loads").height, example.manifest(EXAMPLE)["run_id"]
    environment = os.environ | {"PYTHONPATH": str(clone)}
    fitted = as_process(example, "fit", *EXAMPLE, code="import assess; print(assess.__file__)", env=environment)
    assert fitted.stdout.startswith(str(clone))
    assert (example.query("FROM loads").height, example.query("SELECT run_id FROM runs").item()) == (loads, run_id)


def test_no_folder_of_source_is_a_heap():
    folders = Counter(path.parent for ending in ("py", "html") for path in (ROOT / "src").rglob(f"*.{ending}"))
    assert {folder: count for folder, count in folders.items() if count > 16} == {}
    assert folders[ROOT / "src/assess/workflow"] <= 3
