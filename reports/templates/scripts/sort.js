// A click on a heading sorts a table of the summary by that column. Blank cells stay last.

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const numeric = heading.classList.contains("number");
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  const printed = body.querySelectorAll("tr:not(.beyond-print)").length;
  const rows = Array.from(body.rows, (row) => {
    const text = row.cells[heading.cellIndex].textContent;
    const key = numeric ? parseFloat(text.replaceAll(",", "")) : text;
    return { row, key, blank: numeric ? Number.isNaN(key) : text === "\u2013" };
  });
  const order = numeric ? (a, b) => a - b : collator.compare;
  rows.sort((a, b) => (a.blank || b.blank ? a.blank - b.blank : order(a.key, b.key) * (ascending ? 1 : -1)));
  rows.forEach(({ row }, place) => row.classList.toggle("beyond-print", place >= printed));
  body.replaceChildren(...rows.map(({ row }) => row));
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
}

for (const heading of document.querySelectorAll("#summary th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
