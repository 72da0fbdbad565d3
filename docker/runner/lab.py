"""Opens JupyterLab."""

import os
from pathlib import Path

from jupyterlab.labapp import LabApp
from kernel import CHECKOUT, ECHARTS, SCRIPTS
from traitlets.config import Config


def serve(folder: Path, flags: list[str]) -> None:
    """Serves the notebooks in folder until it is interrupted."""
    state = CHECKOUT / ".jupyter"
    os.environ.setdefault("JUPYTER_CONFIG_DIR", str(state / "config"))
    os.environ.setdefault("JUPYTER_DATA_DIR", str(state / "data"))

    config = Config()
    config.ServerApp.root_dir = str(folder.resolve())
    config.ServerApp.allow_root = True
    config.ServerApp.extra_static_paths = [str(SCRIPTS)]
    # Charts read this setting to find ECharts.
    config.ServerApp.tornado_settings = {"page_config_data": {"fpcaECharts": f"static/{ECHARTS.name}"}}
    config.MappingKernelManager.default_kernel_name = "gonb"
    config.KernelSpecManager.allowed_kernelspecs = {"gonb"}
    config.LabApp.news_url = None
    config.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
    config.LabApp.extension_manager = "readonly"
    if (folder / "00-tour.ipynb").exists():
        config.LabApp.default_url = "/lab/tree/00-tour.ipynb"
    LabApp.launch_instance(argv=flags, config=config)
