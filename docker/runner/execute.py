"""Runs a notebook on the GoNB kernel."""

import os
import re
import subprocess
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

SWITCH = re.compile(r"(?<=^const scale = fpca\.)(Quick|Paper)\b", re.MULTILINE)


class NotebookError(Exception):
    """A notebook cannot be read, or one of its cells failed."""


def read(path: Path) -> NotebookNode:
    """Returns the notebook in a file."""
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except (OSError, ValueError, TypeError, AttributeError, nbformat.ValidationError) as error:
        reason = str(error).partition("\n")[0]
        raise NotebookError(f"{path} is not a readable notebook: {reason}") from error
    return notebook


def execute(path: Path) -> NotebookNode:
    """Runs a notebook in its own folder, and returns it with new outputs."""
    notebook = read(path)
    if scale := os.environ.get("FPCA_SCALE"):
        set_scale(notebook, scale)
    client = NotebookClient(notebook, kernel_name="gonb", record_timing=False, coalesce_streams=True)
    try:
        client.execute(cwd=str(path.parent), stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    except CellExecutionError as error:
        raise NotebookError(f"{path}: {error}") from error
    except RuntimeError as error:
        raise NotebookError(f"{path}: the kernel stopped: {error}") from error
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not is_blank(output)]
    return notebook


def set_scale(notebook: NotebookNode, scale: str) -> None:
    """Turns the notebook's switch, so that its page shows the scale at which it ran."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = SWITCH.sub(scale.capitalize(), cell.source)


def is_blank(output: NotebookNode) -> bool:
    """Reports whether an output shows nothing, as a finished progress bar does."""
    return "data" in output and not any(output.data.values())
