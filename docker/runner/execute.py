"""Runs a notebook on the GoNB kernel."""

import os
import re
import subprocess
from pathlib import Path

import merge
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


def write(notebook: NotebookNode, path: Path) -> None:
    """Writes a notebook, whole or not at all."""
    draft = path.with_suffix(".ipynb~")
    nbformat.write(notebook, draft)
    draft.replace(path)


def execute(path: Path) -> NotebookNode:
    """Runs a notebook in its own folder, and returns it with new outputs."""
    notebook = read(path)
    if scale := os.environ.get("FPCA_SCALE"):
        set_scale(notebook, scale)
    client = NotebookClient(notebook, kernel_name="gonb", record_timing=False, coalesce_streams=True)
    try:
        with client.setup_kernel(cwd=str(path.parent), stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL):
            run_cells(client)
    except CellExecutionError as error:
        raise NotebookError(f"{path}: {error}") from error
    except RuntimeError as error:
        raise NotebookError(f"{path}: the kernel stopped: {error}") from error
    return notebook


def run_cells(client: NotebookClient) -> None:
    """Runs the code cells: from one program if they make one that compiles, and else one by one."""
    assert client.kc
    if info := client.wait_for_reply(client.kc.kernel_info()):
        client.nb.metadata.language_info = info["content"]["language_info"]
    cells = [(index, cell) for index, cell in enumerate(client.nb.cells) if cell.cell_type == "code"]
    program = merge.program([cell.source for _, cell in cells])
    reply = program and client.wait_for_reply(client.kc.execute(program, store_history=False))
    merged = bool(reply and reply["content"]["status"] == "ok")
    for number, (index, cell) in enumerate(cells):
        source, cell.outputs = cell.source, []
        if merged:
            cell.source = merge.call(number) if merge.has_body(source) else ""
        try:
            client.execute_cell(cell, index)
        except CellExecutionError as error:
            error.traceback = error.traceback.replace(cell.source, source, 1)
            raise
        cell.source, cell.execution_count = source, number + 1
        cell.outputs = [output for output in cell.outputs if not is_blank(output)]


def set_scale(notebook: NotebookNode, scale: str) -> None:
    """Turns the notebook's switch, so that its page shows the scale at which it ran."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = SWITCH.sub(scale.capitalize(), cell.source)


def is_blank(output: NotebookNode) -> bool:
    """Reports whether an output shows nothing, as a finished progress bar does."""
    return "data" in output and not any(output.data.values())
