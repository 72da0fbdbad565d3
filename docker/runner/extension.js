// The JupyterLab extension that draws charts; lab.py puts widgets/chart.js before it.
// It has the shape of a prebuilt extension, so that nobody needs Node.js to build one.
const chartType = "application/vnd.fixedpoints.chart";

let loading;
const loadECharts = () => loading ??= (async () => {
  const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const source = await (await fetch(config.baseUrl + config.fpcaECharts)).text();
  window.echarts = {}; // As a CommonJS module, which keeps require.js from capturing it.
  new Function("exports", "module", source)(window.echarts, {});
})();

const plugin = Widget => ({
  id: "fixedpoints:chart",
  rank: 0,
  dataType: "string",
  rendererFactory: {
    safe: false, // A chart holds HTML, so a notebook that is not trusted shows its picture.
    mimeTypes: [chartType],
    createRenderer: () => new class extends Widget {
      async renderModel(model) {
        this.node.classList.add("fp-chart", "jp-RenderedHTMLCommon", "mathjax_ignore");
        await loadECharts();
        showChart(this.node, JSON.parse(model.data[chartType]));
      }
    }(),
  },
});

let shared;
(window._JUPYTERLAB ??= {}).fixedpoints = {
  init: scope => { shared = scope; },
  get: async () => {
    const lumino = await Object.values(shared["@lumino/widgets"])[0].get();
    return () => ({__esModule: true, default: plugin(lumino().Widget)});
  },
};
