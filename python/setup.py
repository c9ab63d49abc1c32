"""Builds the JavaScript of the clone around this folder, and puts it inside the package."""

import json
import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent.parent
if not (ROOT / "package.json").exists():
    raise SystemExit("This builds only inside a clone of flarefit, and as a wheel: python -m build --wheel python")
MANIFEST = json.loads((ROOT / "package.json").read_text(encoding="utf-8"))


class BuildWithJavaScript(build_py):
    def run(self):
        node = shutil.which("node")
        if not node:
            raise SystemExit("Building flarefit needs Node 20 or later, with npm: see https://nodejs.org")
        package = Path(self.build_lib, "flarefit").resolve()
        # setuptools would pack whatever an earlier build left here.
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        subprocess.run([node, "scripts/setup.mjs"], cwd=ROOT, check=True)
        if not self.editable_mode:
            subprocess.run([node, "scripts/pack-javascript.mjs", package / "_js"], cwd=ROOT, check=True)


setup(version=MANIFEST["version"], license=MANIFEST["license"], cmdclass={"build_py": BuildWithJavaScript})
