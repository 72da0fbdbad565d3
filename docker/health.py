"""The image's health check: succeeds if Jupyter answers. Its version page needs no token."""

import http.client
import json
import sys
from pathlib import Path

from jupyter_core.paths import jupyter_runtime_dir

problem = "Jupyter has not started"
# Each server leaves a file that says where it listens, whichever flags it was given.
for path in Path(jupyter_runtime_dir()).glob("jpserver-*.json"):
    server = json.loads(path.read_text())
    connection = http.client.HTTPConnection("127.0.0.1", server["port"], timeout=5)
    try:
        connection.request("GET", f"{server['base_url']}api")
        if connection.getresponse().status == http.client.OK:
            sys.exit()
        problem = "Jupyter answers with an error"
    except OSError as error:
        problem = f"Jupyter does not answer: {error}"
sys.exit(problem)
