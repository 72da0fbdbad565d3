"""Opens, executes and exports notebooks. Run it with the Python that docker/setup.sh installs."""

import argparse
import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import kernel
from execute import NotebookError, execute, read, write

# gallery, lab and pages are imported where they are used, since each takes a second to load.


def select(folder: Path, prefixes: list[str]) -> list[Path]:
    """Returns the notebooks in folder whose names start with one of the prefixes, or all of them."""
    found = sorted(folder.glob("*.ipynb"))
    if not found:
        raise NotebookError(f"{folder} holds no notebooks")
    chosen = set() if prefixes else set(found)
    for prefix in prefixes:
        matches = [path for path in found if path.name.startswith(Path(prefix).name)]
        if not matches:
            raise NotebookError(f"no notebook starts with {prefix!r}: choose from {' '.join(p.stem for p in found)}")
        chosen.update(matches)
    return sorted(chosen)


def paper(folder: Path, site: Path | None, prefixes: list[str], *, update: bool) -> None:
    """Executes notebooks into site. A failed one loses its page, and does not stop the others."""
    chosen = select(folder, prefixes)
    if site:
        if site.resolve() == folder.resolve():
            raise NotebookError("the site needs a folder of its own, since it holds a copy of each notebook")
        site.mkdir(parents=True, exist_ok=True)
    failed = []
    for path in chosen:
        print(f"{path.name} ...", end=" ", flush=True)
        start = time.monotonic()
        try:
            notebook = execute(path)
        except NotebookError as error:
            print("failed", flush=True)
            print(error, file=sys.stderr)
            failed.append(path)
            continue
        if site:
            write(notebook, site / path.name)
        if update:
            write(notebook, path)
        print(f"{time.monotonic() - start:.0f} s", flush=True)
    if site:
        import gallery

        gallery.write(site, select(folder, []), fresh=chosen, failed=failed)
    if failed:
        raise NotebookError(f"failed: {' '.join(path.name for path in failed)}")
    if site:
        print(f"Open {site / 'index.html'}")


def export(path: Path, *, run: bool) -> None:
    """Writes a notebook's page beside it."""
    import pages

    if path.suffix != ".ipynb":
        raise NotebookError(f"{str(path)!r} is not a notebook: name a file that ends in .ipynb")
    notebook = read(path)
    run = run or not any(cell.get("outputs") for cell in notebook.cells)
    if run:
        notebook = execute(path)
    target = path.with_suffix(".html")
    target.write_text(pages.page(notebook, path, executed=run), encoding="utf-8")
    print(f"Wrote {target}")


@contextlib.contextmanager
def finishing_setup() -> Iterator[None]:
    """Installs in the background what JupyterLab can open without, and stops that with JupyterLab."""
    command = ["sh", str(kernel.CHECKOUT / "docker" / "setup.sh"), sys.prefix, "warm", "tools"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=0) as setup:
        try:
            yield
        finally:
            if setup.poll() is None:
                os.killpg(setup.pid, signal.SIGTERM)


def parser() -> argparse.ArgumentParser:
    """Describes the command line."""
    notebooks = kernel.CHECKOUT / "notebooks"
    top = argparse.ArgumentParser(prog="runner", description=__doc__)
    commands = top.add_subparsers(dest="command", required=True)
    lab = commands.add_parser("lab", help="open JupyterLab; other flags go to it", allow_abbrev=False)
    lab.add_argument("--notebooks", type=Path, default=notebooks, help="the folder to open")
    lab.add_argument("--finish-setup", action="store_true", help="meanwhile, compile the library and gopls")
    run = commands.add_parser("paper", help="execute notebooks, and write the site")
    run.add_argument("--notebooks", type=Path, default=notebooks, help="the folder of notebooks")
    run.add_argument("--site", type=Path, help="the folder for the pages (default: site, among the notebooks)")
    run.add_argument("--no-site", action="store_true", help="write no pages")
    run.add_argument("--update", action="store_true", help="also store the outputs in the notebooks")
    run.add_argument("prefixes", nargs="*", help="run only notebooks whose names start so")
    one = commands.add_parser("export", help="write one notebook as a page beside it")
    one.add_argument("--execute", action="store_true", help="run it even if it has saved outputs")
    one.add_argument("notebook", type=Path)
    return top


def main() -> None:
    """Runs the command that the arguments name."""
    args, flags = parser().parse_known_args()
    if args.command != "lab":
        args = parser().parse_args()
    if (scale := os.environ.get("FPCA_SCALE", "")).lower() not in ("", "quick", "paper"):
        sys.exit(f"the scale {scale!r} is unknown: choose quick or paper")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    setup = finishing_setup() if getattr(args, "finish_setup", False) else contextlib.nullcontext()
    with setup, tempfile.TemporaryDirectory(prefix="fixedpoints-") as scratch:
        kernel.register(Path(scratch), raw_errors=args.command != "lab")
        try:
            if args.command == "lab":
                import lab

                lab.serve(args.notebooks, flags, Path(scratch))
            elif args.command == "paper":
                site = None if args.no_site else args.site or args.notebooks / "site"
                paper(args.notebooks, site, args.prefixes, update=args.update)
            else:
                export(args.notebook, run=args.execute)
        except (NotebookError, OSError) as error:
            sys.exit(str(error))
        except KeyboardInterrupt:
            sys.exit(130)


main()
