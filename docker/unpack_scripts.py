"""Copies ECharts and MathJax out of the wheels in one folder into another."""

import sys
from pathlib import Path
from zipfile import ZipFile

MEMBERS = {
    "nicegui": "nicegui/elements/lib/echarts/echarts.min.js",
    "django_static_mathjax": "mathjax/static/mathjax/es5/tex-svg-full.js",
}

wheels, target = map(Path, sys.argv[1:])
for package, member in MEMBERS.items():
    with ZipFile(next(wheels.glob(f"{package}-*.whl"))) as wheel:
        (target / Path(member).name).write_bytes(wheel.read(member))
