// Draws a Chart with ECharts, which must be on the page.
const escapeHTML = s => s.replace(/[&<>"']/g, c => `&#${c.charCodeAt(0)};`);
const scripts = /([_^])\{([^{}]*)\}/g;
const labelHTML = s => escapeHTML(s).replace(scripts, (_, k, t) => k === "_" ? `<sub>${t}</sub>` : `<sup>${t}</sup>`);
const labelRich = s => s.replace(/\{(\w+)\|/g, "{\u200b$1|").replace(scripts, (_, k, t) => `{${k === "_" ? "sub" : "sup"}|${t}}`);
const rich = {sub: {fontSize: 10, padding: [7, 0, 0, 0]}, sup: {fontSize: 10, padding: [0, 0, 8, 0]}};
const spell = (v, digits) => {
  const r = +v.toPrecision(digits), size = Math.abs(r);
  return (r && (size < 1e-4 || size >= 1e7) ? r.toExponential() : String(r)).replaceAll("-", "−");
};

// Draws one mark of a series of boxes, segments or texts.
const markRenderer = (series, look, data, zoom) => (item, api) => {
  const d = data[item.dataIndex], [x, y] = api.coord(d), {color, opacity} = series.itemStyle;
  if (look.kind === "texts") {
    const [h, v] = look.anchor ?? [0, 0];
    return {type: "text", style: {text: labelRich(d[2] ?? ""), x: x + 5 * h, y: y - 4 * v, fill: color, fontSize: Math.min(Math.max(13 * zoom, 9), 13),
      rich: {sub: {...rich.sub, fill: color}, sup: {...rich.sup, fill: color}},
      align: ["right", "center", "left"][h + 1], verticalAlign: ["top", "middle", "bottom"][v + 1]}};
  }
  const [x2, y2] = api.coord(d.slice(2));
  if (look.kind === "boxes") return {type: "rect", shape: {x, y, width: x2 - x, height: y2 - y}, style: {fill: color, opacity}};
  const [dx, dy] = d[0] === d[2] ? [3, 0] : [0, 3];
  const cap = (x, y) => look.capped ? `M${x - dx} ${y - dy}L${x + dx} ${y + dy}` : "";
  return {type: "path", shape: {pathData: `M${x} ${y}L${x2} ${y2}` + cap(x, y) + cap(x2, y2)},
    style: {fill: "none", stroke: color, lineWidth: series.lineStyle.width, lineDash: series.lineStyle.type ? [6, 4] : null}};
};

const styleAxis = (axis, extra, ink, z) => {
  const fontSize = axis.axisLabel.fontSize + 1, lineStyle = {color: ink, opacity: 0.7};
  // A linear axis ends just past the data, at a value that is labelled only if it is round.
  const span = axis.max - axis.min;
  const round = v => v === 0 || Math.abs(+v.toPrecision(2) - v) <= 1e-9 * Math.abs(v) && Math.abs(v) > span / 20 && Math.abs(v) < 20 * span;
  Object.assign(axis, {z, name: labelRich(axis.name ?? ""), nameTextStyle: {color: ink, fontSize, rich},
    axisLine: {show: true, onZero: false, lineStyle}, axisTick: {show: true, lineStyle, customValues: extra.ticks}});
  axis.splitLine = {show: axis.splitLine.show && !extra.ticks, lineStyle: {color: "#8883"}};
  Object.assign(axis.axisLabel, {color: ink, rich, customValues: extra.ticks, hideOverlap: !extra.ticks, showMinLabel: true, showMaxLabel: true,
    formatter: v => {
      if (extra.ticks) return labelRich(extra.labels[extra.ticks.findIndex(t => Math.abs(t - v) <= 1e-9 * Math.abs(t))] ?? "");
      return (v === axis.min || v === axis.max) && !round(v) ? "" : spell(v, 8);
    }});
};

// Returns an empty grid that lies under an inset and its labels, and frames them.
const insetFrame = (grid, [left, below], element) => {
  const pixels = v => v.endsWith("%") ? parseFloat(v) * element.clientWidth / 100 : +v;
  return {show: true, borderColor: "#8c8c8c", left: pixels(grid.left) - left, width: pixels(grid.width) + left + 10,
    height: +grid.height + below + 8, ...(grid.top ? {top: grid.top - 8} : {bottom: grid.bottom - below})};
};

// Completes a panel's option with the page's colours, and with what takes functions.
const optionFor = (panel, element, hidden) => {
  const style = getComputedStyle(element), ink = style.color;
  const dark = +ink.match(/[\d.]+/)[0] > 128, paper = style.getPropertyValue("--jp-layout-color0").trim() || (dark ? "#121212" : "#fff");
  const option = JSON.parse(JSON.stringify(panel.option), (key, v) => /color$/i.test(key) ? {currentColor: ink, Canvas: paper}[v] ?? v : v);
  const inset = panel.option.series.length + 3, zoom = panel.bare ? element.clientWidth / panel.width : 1;
  option.xAxis.forEach((axis, i) => styleAxis(axis, panel.x[i], ink, i * inset + i));
  option.yAxis.forEach((axis, i) => styleAxis(axis, panel.y[i], ink, i * inset + i));
  if (panel.insetGutters) option.grid.push({...insetFrame(option.grid[1], panel.insetGutters, element), z: inset, backgroundColor: paper});
  const tips = option.series.map(s => s.data.map(d => typeof d.at(-1) === "string" ? d.at(-1) : ""));
  option.series.forEach((s, i) => {
    const look = panel.looks[i], data = s.data;
    s.data = hidden.has(s.name) ? [] : data.map(d => d.slice(0, 2));
    Object.assign(s, {z: 2 + i + (s.xAxisIndex ?? 0) * inset, silent: look.silent, clip: look.kind !== "texts"});
    if (look.silent) s.tooltip = {show: false};
    if (look.kind === "curve") s.symbolSize *= zoom;
    else Object.assign(s, {renderItem: markRenderer(s, look, data, zoom), progressive: 0});
  });
  const row = p => `${p.marker}${labelHTML(panel.option.series[p.seriesIndex].name ?? "")} <b>${
    escapeHTML(tips[p.seriesIndex][p.dataIndex] || p.value.map(v => spell(v, 6)).join(", "))}</b>`;
  const alongLines = option.series.some(s => s.type === "line") && !panel.looks.some(look => look.kind === "boxes");
  const zoomable = !panel.bare && !panel.x[0].named && !panel.y[0].named;
  return Object.assign(option, {animation: false,
    tooltip: {trigger: alongLines ? "axis" : "item", confine: true, className: "fp-tooltip", backgroundColor: paper, textStyle: {color: ink, fontSize: 12},
      formatter: ps => [ps].flat().filter(p => p.value[1] !== null).slice(0, 12).map(row).join("<br>")},
    toolbox: {show: zoomable, top: -4, right: 14, itemSize: 11, feature: zoomable ? {dataZoom: {filterMode: "none", xAxisIndex: 0, yAxisIndex: 0}} : {}}});
};

// Returns a button that plays a film in a loop, a slider that picks a frame, and the frame's title.
const filmControls = (film, show) => {
  const bar = document.createElement("div");
  bar.style.cssText = "display:flex;gap:1em;align-items:center";
  bar.innerHTML = `<button class="fp-play" style="width:5em">Play</button><input type="range" aria-label="Frame" max="${film.length - 1}" value="0"` +
    ` style="flex:1;min-width:0"><span style="flex:1"></span>`;
  const [button, slider, title] = bar.children;
  let timer;
  const turnTo = k => { slider.value = k; title.innerHTML = labelHTML(film[k].title); show(k); };
  const pause = () => { timer = clearInterval(timer); button.textContent = "Play"; };
  button.onclick = () => {
    if (timer) return pause();
    button.textContent = "Pause";
    timer = setInterval(() => bar.isConnected ? turnTo((+slider.value + 1) % film.length) : pause(), 700);
  };
  slider.oninput = () => { pause(); turnTo(+slider.value); };
  title.innerHTML = labelHTML(film[0].title);
  return bar;
};

// Fills root with the chart, in place of its picture or of an earlier chart.
const showChart = (root, spec) => {
  root.querySelectorAll(".fp-panel").forEach(element => echarts.dispose(element));
  root.innerHTML = spec.frame;
  root.querySelectorAll(".fp-panel").forEach((element, i) => {
    const hidden = new Set();
    let chart, drawn, frame = 0;
    const draw = () => {
      // JupyterLab detaches and hides cells that are out of sight.
      const state = [element.clientWidth, getComputedStyle(element).color, frame, ...hidden].join("\n");
      if (!element.clientWidth || state === drawn) return;
      drawn = state;
      chart ??= echarts.init(element, null, {renderer: "svg"});
      chart.resize();
      chart.setOption(optionFor(spec.film?.[frame].panel ?? spec.panels[i], element, hidden), true);
    };
    element.parentNode.querySelectorAll("button").forEach(button => button.onclick = () => {
      const name = button.dataset.series;
      hidden.delete(name) || hidden.add(name);
      button.style.opacity = hidden.has(name) ? 0.35 : 1;
      draw();
    });
    if (spec.film) element.after(filmControls(spec.film, k => { frame = k; draw(); }));
    new ResizeObserver(() => requestAnimationFrame(draw)).observe(element);
    new IntersectionObserver(draw).observe(element);
    element.redraw = draw;
    draw();
  });
  if (window.fpcaThemeWatcher) return;
  // JupyterLab hides everything for one frame as it changes the theme.
  const redrawAll = () => requestAnimationFrame(() => document.querySelectorAll(".fp-panel").forEach(element => element.redraw?.()));
  window.fpcaThemeWatcher = new MutationObserver(redrawAll);
  window.fpcaThemeWatcher.observe(document.body, {attributeFilter: ["data-jp-theme-name"]});
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawAll);
};
