"""Builds GoNB with the changes of gonb.patch, as the program that the argument names."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

GONB = "github.com/janpfeifer/gonb"
HERE = Path(__file__).resolve().parent


def apply(patch: str, source: Path) -> None:
    """Applies a unified diff. The patch program may be missing, and Go overlays no file of a dependency."""
    for section in re.split(r"^--- .*\n\+\+\+ b/", patch, flags=re.MULTILINE)[1:]:
        name, *hunks = re.split(r"^@@.*\n", section, flags=re.MULTILINE)
        path = source / name.strip()
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        for hunk in hunks:
            lines = hunk.splitlines(keepends=True)
            old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
            if text.count(old) != 1:
                sys.exit(f"gonb.patch does not fit {name.strip()} at:\n{old}")
            text = text.replace(old, new)
        path.write_text(text, encoding="utf-8")


def go(*args: str | Path) -> str:
    """Runs Go in the tools' module, and returns what it prints."""
    return subprocess.check_output(["go", "-C", HERE, *args], text=True).strip()


def main() -> None:
    """Builds from a patched copy, with the versions that go.mod pins."""
    go("mod", "download", GONB)
    with tempfile.TemporaryDirectory() as scratch:
        source, modfile = Path(scratch, "gonb"), Path(scratch, "go.mod")
        shutil.copytree(go("list", "-m", "-f", "{{.Dir}}", GONB), source, copy_function=shutil.copyfile)
        for folder in (source, *source.rglob("*/")):
            folder.chmod(0o700)  # The module cache is read-only.
        apply((HERE / "gonb.patch").read_text(encoding="utf-8"), source)
        for name in ("go.mod", "go.sum"):
            shutil.copyfile(HERE / name, Path(scratch, name))
        go("mod", "edit", f"-replace={GONB}={source}", modfile)
        go("build", "-v", "-buildvcs=false", f"-modfile={modfile}", "-o", sys.argv[1], GONB)


main()
