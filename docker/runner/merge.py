"""Joins a notebook's cells into one program, since linking each by itself takes longer than most take to run."""

import re

BODY = re.compile(r"^%%[ \t]*(?:\n|\Z)", re.MULTILINE)
IMPORT = re.compile(r'^import (?:\([^)]*\)|(?:\S+ )?".*)$', re.MULTILINE)
DECLARATION = re.compile(r"^(func|var|const|type) +(?:\(\w* *\*?\w+\) )?(\w*)(,?)", re.MULTILINE)


def call(number: int) -> str:
    """Returns a cell that runs the body of that cell of the program, in a process of its own."""
    return f"%% {number}\nnotebookCells[flag.Arg(0)]()"


def has_body(cell: str) -> bool:
    """Reports whether a cell runs something."""
    return bool(BODY.search(cell))


def program(cells: list[str]) -> str | None:
    """Returns a cell that declares all that the cells declare, and their bodies.

    It returns None if they might then behave otherwise than one by one.
    """
    imports: list[str] = []
    declarations: list[str] = []
    bodies: list[str] = []
    for number, cell in enumerate(cells):
        head, *body = BODY.split(cell)
        if len(body) > 1 or re.search(r"^\s*(%|!|//gonb:)", "\n".join([head, *body]), re.MULTILINE):
            return None
        for kind, name, more_names in DECLARATION.findall(head):
            if name in ("", "main") or name.startswith("init") or more_names or (kind == "var" and bodies):
                return None
            if re.search(rf"\b{name}\b", "\n".join(cells[:number])):  # It is declared again, or used too early.
                return None
        imports += IMPORT.findall(head)
        declarations.append(IMPORT.sub("", head))
        bodies += [f'"{number}": func() {{\n{text}\n}},' for text in body]
    table = ["var notebookCells = map[string]func(){", f'"{len(cells)}": func() {{}},', *bodies, "}"]
    return "\n".join([*imports, *declarations, *table, call(len(cells))])
