"""The Python of the manual runs, and prints what the manual says."""

import re
import shutil
import subprocess
import sys

from conftest import ROOT


def test_the_python_page(tmp_path):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
        timeout=900,
    )
    assert run.returncode == 0, run.stderr
    shown = re.findall(r"```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert shown and all(output in run.stdout for output in shown), run.stdout
