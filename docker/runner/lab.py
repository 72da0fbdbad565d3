"""Opens JupyterLab."""

import json
import os
import zlib
from pathlib import Path

from jupyterlab.labapp import LabApp
from kernel import CHECKOUT, ECHARTS, SCRIPTS


def install_extension(folder: Path) -> None:
    """Writes the extension that draws charts."""
    parts = (CHECKOUT / "widgets" / "chart.js", Path(__file__).with_name("extension.js"))
    script = b"{\n" + b"".join(part.read_bytes() for part in parts) + b"}\n"
    name = f"remoteEntry.{zlib.crc32(script):x}.js"  # Browsers keep a file of one name for good.
    build = {"load": name, "mimeExtension": "./chart"}
    folder.mkdir(parents=True)
    (folder / name).write_bytes(script)
    package = {"name": folder.name, "version": "1.0.0", "jupyterlab": {"_build": build}}
    (folder / "package.json").write_text(json.dumps(package))


def serve(folder: Path, flags: list[str], scratch: Path) -> None:
    """Serves the notebooks in folder until it is interrupted."""
    tour = "00-tour.ipynb"
    config = {
        "ServerApp": {
            "root_dir": str(folder.resolve()),
            "allow_root": True,
            "extra_static_paths": [str(SCRIPTS)],
            "jpserver_extensions": {"lab_export": True},
            # extension.js reads this setting to find ECharts.
            "tornado_settings": {"page_config_data": {"fpcaECharts": f"static/{ECHARTS.name}"}},
        },
        "MultiKernelManager": {"default_kernel_name": "gonb"},
        "KernelSpecManager": {"allowed_kernelspecs": ["gonb"]},
        "LabApp": {
            "default_url": f"/lab/tree/{tour}" if (folder / tour).exists() else "/lab",
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
    }
    (scratch / "jupyter_server_config.json").write_text(json.dumps(config))
    (scratch / "labconfig").mkdir()
    overrides = {"@jupyterlab/apputils-extension:notification": {"fetchNews": "false"}}
    (scratch / "labconfig" / "default_setting_overrides.json").write_text(json.dumps(overrides))
    install_extension(scratch / "labextensions" / "fixedpoints")
    state = CHECKOUT / ".jupyter"
    os.environ["JUPYTER_CONFIG_PATH"] = str(scratch)
    os.environ.setdefault("JUPYTER_CONFIG_DIR", str(state / "config"))
    os.environ.setdefault("JUPYTER_DATA_DIR", str(state / "data"))
    LabApp.launch_instance(argv=flags)
