"""Opens JupyterLab."""

import json
import os
from pathlib import Path

from jupyterlab.labapp import LabApp
from kernel import CHECKOUT, ECHARTS, SCRIPTS


def serve(folder: Path, flags: list[str], scratch: Path) -> None:
    """Serves the notebooks in folder until it is interrupted."""
    tour = "00-tour.ipynb"
    config = {
        "ServerApp": {
            "root_dir": str(folder.resolve()),
            "allow_root": True,
            "extra_static_paths": [str(SCRIPTS)],
            # Charts read this setting to find ECharts.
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
    state = CHECKOUT / ".jupyter"
    os.environ["JUPYTER_CONFIG_PATH"] = str(scratch)
    os.environ.setdefault("JUPYTER_CONFIG_DIR", str(state / "config"))
    os.environ.setdefault("JUPYTER_DATA_DIR", str(state / "data"))
    LabApp.launch_instance(argv=flags)
