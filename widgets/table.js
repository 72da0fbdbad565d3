// A click on a heading sorts; the box keeps the rows that hold all its words.
const sortAndFilter = id => {
  const root = document.currentScript?.closest(".fp-table") ?? document.getElementById(id);
  if (!root || root.querySelector("input")) return;
  const body = root.querySelector("tbody"), rows = [...body.rows], heads = [...root.querySelectorAll("th")];
  const plain = s => s.toLowerCase().replaceAll("−", "-");
  const texts = rows.map(row => plain([...row.cells].map(c => c.textContent).join(" ")));
  const box = Object.assign(document.createElement("input"), {type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows"});
  const count = Object.assign(document.createElement("span"), {className: "fp-note"});
  box.oninput = () => {
    const words = plain(box.value).split(/\s+/);
    rows.forEach((row, i) => row.hidden = !words.every(w => texts[i].includes(w)));
    count.textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} rows. Click a heading to sort.`;
  };
  box.oninput();
  root.querySelector(".fp-rows").before(box, count);
  heads.forEach((head, j) => {
    head.tabIndex = 0;
    head.onkeydown = e => e.key === "Enter" && (e.stopPropagation(), head.click());
    head.onclick = () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1;
      heads.forEach(h => h.ariaSort = null);
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      const key = row => "v" in row.cells[j].dataset ? +row.cells[j].dataset.v : row.cells[j].textContent;
      const rank = k => typeof k === "number" ? 0 : k ? 1 : 2; // Numbers, then text, then blanks.
      body.append(...rows.map(row => [key(row), row])
        .sort(([a], [b]) => rank(a) - rank(b) || sign * ((a > b) - (a < b))).map(([, row]) => row));
    };
  });
};
