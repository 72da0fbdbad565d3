"""The steps of install.sh that a shell does badly. The first argument names one."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from packaging.requirements import Requirement


def blocks(page: str, tag: str, clone: str) -> list[str]:
    """Returns a page's code blocks with that tag, with the clone's path filled in."""
    found = re.findall(rf"^```{tag}\n(.*?)^```", Path(page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    if not found:
        sys.exit(f"{page} has no block tagged {tag!r}")
    return [text.replace("/path/to/fixedpoints", clone) for text in found]


def block(page: str, tag: str, clone: str) -> None:
    """Prints the first such block."""
    print(blocks(page, tag, clone)[0])


def notebook(page: str, tag: str, clone: str) -> None:
    """Runs the blocks as the cells of a notebook, and prints the HTML and the pictures that they show."""
    book = new_notebook(cells=[new_code_cell(text) for text in blocks(page, tag, clone)])
    for cell in NotebookClient(book, kernel_name="gonb").execute().cells:
        for output in cell.outputs:
            print({kind: output.get("data", {}).get(kind) for kind in ("text/html", "image/png")})


def proxy(clone: str, folder: str, module: str, version: str) -> None:
    """Writes the files by which a Go proxy serves the module. Its zip may hold no other module."""
    listing = subprocess.check_output(["git", "-C", clone, "ls-files", "-z"], text=True)
    names = listing.rstrip("\0").split("\0")
    nested = tuple(name.removesuffix("go.mod") for name in names if name.endswith("/go.mod"))
    served = Path(folder)
    served.mkdir(parents=True)
    with zipfile.ZipFile(served / f"{version}.zip", "w") as archive:
        for name in names:
            if not name.startswith(nested):
                archive.write(Path(clone, name), f"{module}@{version}/{name}")
    (served / f"{version}.mod").write_bytes(Path(clone, "go.mod").read_bytes())
    (served / f"{version}.info").write_text(f'{{"Version": "{version}"}}')
    (served / "list").write_text(version)


def pinned(requirements: str, system: str, machine: str) -> None:
    """Prints the pins that hold on another platform, since pip reads their markers for this one."""
    for line in Path(requirements).read_text().splitlines():
        if line and not line.startswith("#"):
            pin = Requirement(line)
            if not pin.marker or pin.marker.evaluate({"sys_platform": system, "platform_machine": machine}):
                print(f"{pin.name}{pin.specifier}")


match sys.argv[1:]:
    case ["block", *arguments]:
        block(*arguments)
    case ["notebook", *arguments]:
        notebook(*arguments)
    case ["proxy", *arguments]:
        proxy(*arguments)
    case ["pinned", *arguments]:
        pinned(*arguments)
    case _:
        sys.exit(__doc__)
