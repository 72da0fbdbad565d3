"""Tells Jupyter about a GoNB kernel that imports this checkout."""

import json
import os
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
TOOLS = Path(sys.prefix) / "bin"
SCRIPTS = Path(sys.prefix) / "share" / "fixedpoints"
ECHARTS = SCRIPTS / "echarts.min.js"
MATHJAX = SCRIPTS / "tex-svg-full.js"


def register(scratch: Path, *, raw_errors: bool) -> None:
    """Writes the kernel's description under scratch, and sets this process's environment.

    Doing so at each start lets the checkout move, and the tools be shared or read-only.
    """
    module = CHECKOUT
    if "," in str(module):  # GoNB splits --go_work at commas.
        module = scratch / "module"
        module.symlink_to(CHECKOUT)
    argv = [str(TOOLS / "gonb-fixedpoints"), "--kernel", "{connection_file}", f"--go_work={module}"]
    if raw_errors:
        argv.append("--raw_error")
    here = Path(__file__).resolve().parent
    env = {"GONB_HINTS": str(here / "hints.txt"), "BASH_ENV": str(here / "shell.bash"), "FPCA_CHECKOUT": str(CHECKOUT)}
    spec = {"argv": argv, "env": env, "display_name": "Go (gonb)", "language": "go", "interrupt_mode": "message"}
    folder = scratch / "kernels" / "gonb"
    folder.mkdir(parents=True)
    (folder / "kernel.json").write_text(json.dumps(spec))

    os.environ.pop("GOWORK", None)
    os.environ.update(
        PATH=os.pathsep.join([str(TOOLS), os.environ.get("PATH", os.defpath)]),
        JUPYTER_PATH=str(scratch),
        GOPROXY="off",
        GOFLAGS="-ldflags=-w",  # A cell links faster without debugging data.
        FPCA_ECHARTS=str(ECHARTS),
        IPYTHONDIR=str(scratch / "ipython"),
    )
