"""A Jupyter server extension, by which the File menu exports the project's pages as HTML and PDF.

Jupyter's own HTML shows a table's markup as text, and its PDF needs pandoc and XeTeX.
"""

import asyncio
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pages
from jupyter_core.utils import ensure_async
from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import JupyterHandler, path_regex
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from tornado import web

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "microsoft-edge")
PRINT_DIALOG = (
    "<script>addEventListener('load', async () => { await window.MathJax?.startup.promise; print() })</script>"
)


def print_to_pdf(page: str) -> bytes | None:
    """Returns the page as a browser on this machine prints it, or None if there is none that does."""
    program = next(filter(None, map(shutil.which, [os.environ.get("CHROMIUM", ""), *BROWSERS])), None)
    if not program:
        return None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source, target = Path(scratch, "page.html"), Path(scratch, "page.pdf")
        source.write_text(page, encoding="utf-8")
        flags = ["--headless", "--no-pdf-header-footer", "--virtual-time-budget=30000", f"--user-data-dir={scratch}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # Chromium has none for root. The page holds no script of the notebook's.
        try:
            command = [program, *flags, f"--print-to-pdf={target}", source.as_uri()]
            subprocess.run(command, capture_output=True, timeout=120, check=True)
            return target.read_bytes()
        except (OSError, subprocess.SubprocessError):
            return None


class ExportHandler(JupyterHandler):
    """Answers in place of Jupyter's handler of /nbconvert, for these formats."""

    auth_resource = "nbconvert"

    @property
    def content_security_policy(self) -> str:
        """Keeps a page's scripts away from the server."""
        return super().content_security_policy + "; sandbox allow-scripts allow-modals"

    @web.authenticated
    @authorized
    async def get(self, kind: str, path: str) -> None:
        """Sends the saved notebook as a file."""
        self.check_xsrf_cookie()
        model = await ensure_async(self.contents_manager.get(path.strip("/"), type="notebook"))
        source = Path(self.contents_manager.root_dir, model["path"])
        printed = kind != "html"
        sanitize = printed or self.get_argument("sanitize_html", "") == "true"
        page = await asyncio.to_thread(pages.page, model["content"], source, sanitize=sanitize, printed=printed)
        self.set_header("Cache-Control", "no-store")
        if not printed:
            if self.get_argument("download", "") == "true":
                self.set_attachment_header(f"{source.stem}.html")
            self.write(page)
        elif pdf := await asyncio.to_thread(print_to_pdf, page):
            self.set_attachment_header(f"{source.stem}.pdf")
            self.set_header("Content-Type", "application/pdf")
            self.write(pdf)
        else:
            self.write(page + PRINT_DIALOG)  # The user's browser can save it as a PDF.


def _load_jupyter_server_extension(server: ServerApp) -> None:
    route = url_path_join(server.base_url, f"/nbconvert/(?P<kind>html|pdf|webpdf){path_regex}")
    server.web_app.add_handlers(".*$", [(route, ExportHandler)])
