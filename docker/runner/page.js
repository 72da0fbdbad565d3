// Brings a page to life; layout.py puts widgets/chart.js and widgets/table.js before it.
for (const [id, spec] of Object.entries(window.fpcaCharts ?? {})) showChart(document.getElementById(id), JSON.parse(spec));
for (const table of document.querySelectorAll(".fp-long")) sortAndFilter(table.id);

const folds = [...document.querySelectorAll("details.code")], unfold = document.getElementById("unfold");
if (unfold && folds.length) {
  unfold.hidden = false;
  unfold.onclick = () => {
    const open = unfold.textContent.startsWith("Show");
    folds.forEach(fold => fold.open = open);
    unfold.textContent = open ? "Hide all code" : "Show all code";
  };
}

// A page that was sent alone finds no marker of the site beside it, and drops its links to the other pages.
const siteLinks = [...document.querySelectorAll("a[href]")].filter(a => !/^(#|[\w+.-]+:|\/\/)/.test(a.getAttribute("href")));
if (siteLinks.length) {
  const marker = Object.assign(document.createElement("object"), {type: "image/svg+xml", data: "fixedpoints.svg", width: 0, height: 0});
  marker.onload = () => marker.remove();
  marker.onerror = () => {
    marker.remove();
    document.querySelectorAll(".site").forEach(element => element.remove());
    siteLinks.forEach(a => a.removeAttribute("href"));
  };
  document.body.append(marker);
}
