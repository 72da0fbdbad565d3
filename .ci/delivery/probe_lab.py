"""Starts JupyterLab inside the image and uses it.

The arguments are three of the image's settings as JSON, the port to expect, and Jupyter's flags.
"""

import asyncio
import json
import re
import subprocess
import sys
import uuid
from http import HTTPStatus
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPResponse
from tornado.websocket import WebSocketClientConnection, websocket_connect

PORT, *FLAGS = sys.argv[4:]
# Not 127.0.0.1, so that a server that a published port could not reach fails.
SERVER = f"127.0.0.2:{PORT}"
IMPORT = 'import "github.com/fixedpoints/fixedpoints/fpca"\n'


async def fetch(path: str, body: str | None = None) -> HTTPResponse:
    """Gets a page, or posts the body to it."""
    method = "GET" if body is None else "POST"
    return await AsyncHTTPClient().fetch(f"http://{SERVER}{path}", method=method, body=body, raise_error=False)


async def ask(kernel: WebSocketClientConnection, kind: str, **content: object) -> dict[str, Any]:
    """Sends the kernel a request, and returns the content of its reply."""
    header = {"msg_id": uuid.uuid4().hex, "msg_type": f"{kind}_request", "session": "probe", "version": "5.3"}
    request = {"channel": "shell", "header": header, "parent_header": {}, "metadata": {}, "content": content}
    await kernel.write_message(json.dumps(request))
    while text := await kernel.read_message():
        message = json.loads(text)
        print(message["msg_type"], str(message["content"])[:300])
        assert message["content"].get("execution_state") not in ("restarting", "dead")
        if message["msg_type"] == f"{kind}_reply":
            return dict(message["content"])
    raise ConnectionError("the kernel has gone")


async def check_terminal(token: str) -> None:
    """Looks for the tools from Lab's terminal."""
    name = json.loads((await fetch(f"/api/terminals?token={token}", "{}")).body)["name"]
    terminal = await websocket_connect(f"ws://{SERVER}/terminals/websocket/{name}?token={token}")
    await terminal.write_message(json.dumps(["stdin", "hash go gonb jupyter fpca cadical; echo status=$?\r"]))
    shown = ""
    while not (status := re.search(r"status=(\d)", shown)):
        shown += str(json.loads(await terminal.read_message() or "")[1])
    assert status[1] == "0", shown


async def use(token: str) -> None:
    """Does what a browser does."""
    for wrong in ("", "?token=", "?token=wrong"):
        assert (await fetch(f"/api/contents{wrong}")).code == HTTPStatus.FORBIDDEN
    assert b"00-tour.ipynb" in (await fetch(f"/api/contents?token={token}")).body
    assert b"fpcaECharts" in (await fetch(f"/lab?token={token}")).body
    assert (await fetch("/static/echarts.min.js")).code == HTTPStatus.OK

    await check_terminal(token)

    started = json.loads((await fetch(f"/api/kernels?token={token}", "{}")).body)
    kernel = await websocket_connect(f"ws://{SERVER}/api/kernels/{started['id']}/channels?token={token}")
    cell = IMPORT + '%%\nfpca.Must(fpca.Reinforce(context.Background(), "1000", fpca.ReinforceSettings{})).Show()'
    reply = await ask(kernel, "execute", code=cell, silent=False, store_history=True, allow_stdin=False)
    assert reply["status"] == "ok"
    cell = "%%\nfpca.Reinf"
    for _ in range(10):  # gopls offers nothing until it has read the module.
        if "Reinforce" in (await ask(kernel, "complete", code=cell, cursor_pos=len(cell)))["matches"]:
            return
        await asyncio.sleep(2)
    raise AssertionError("no completion")


def healthy(check: list[str]) -> bool:
    """Runs the image's health check, whose first word is CMD."""
    return subprocess.run(check[1:], check=False).returncode == 0


def main() -> None:
    """Follows the server from its start to its end."""
    entrypoint, command, health = map(json.loads, sys.argv[1:4])
    assert not healthy(health["Test"])
    with subprocess.Popen(entrypoint + command + FLAGS, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            for line in server.stderr:
                print(line, end="")
                if link := re.search(rf"http://127\.0\.0\.1:{PORT}/\S*token=(\w+)", line):
                    break
            assert link, "Jupyter printed no link with a token"
            assert healthy(health["Test"])
            asyncio.run(asyncio.wait_for(use(link[1]), timeout=300))
        finally:
            server.terminate()
            print(server.communicate(timeout=60)[1])
    assert server.returncode == 0, server.returncode


main()
