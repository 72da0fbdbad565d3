"""The image's health check: succeeds if Jupyter answers. Its version page needs no token."""

import http.client
import os
import sys

connection = http.client.HTTPConnection("127.0.0.1", int(os.environ["JUPYTER_PORT"]), timeout=5)
try:
    connection.request("GET", "/api")
    sys.exit(connection.getresponse().status != http.client.OK)
except OSError as error:
    sys.exit(f"Jupyter does not answer: {error}")
