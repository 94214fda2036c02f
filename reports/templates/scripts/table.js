// A table that sorts and turns its pages.
//
// A column has a `key`, a `heading`, a `kind` (number, text or prose), `cell(row)`, and `value(row)` to sort
// by. `falls` starts it with the largest, and `bare` leaves its heading out of a row on a phone.
// A sort is a column's key, after a minus sign if it descends.

const PAGE_ROWS = 50;

function sorted(rows, columns, sort) {
  const column = columns.find(({ key }) => key === sort.replace(/^-/, ""));
  if (!column) return rows;
  const sign = sort.startsWith("-") ? -1 : 1;
  const values = rows.map(column.value);
  const places = Array.from(values.keys());
  const known = places.filter((k) => values[k] != null);
  const order = typeof values[known[0]] === "string" ? collator.compare : (a, b) => a - b;
  known.sort((a, b) => sign * order(values[a], values[b]));
  return known.concat(places.filter((k) => values[k] == null)).map((k) => rows[k]);
}

function plainTable(label, columns, rows, headings = columns.map((column) => headingOf(column))) {
  const cell = (column, row) =>
    html("td", { class: column.kind, "data-heading": !column.bare && column.heading }, column.cell(row));
  const body = rows.map((row) =>
    html(
      "tr",
      {},
      columns.map((column) => cell(column, row)),
    ),
  );
  const table = html(
    "table",
    { class: "stacks" },
    html("thead", {}, html("tr", {}, headings)),
    html("tbody", {}, body),
  );
  return html("div", { class: "scroll", role: "region", tabindex: 0, "aria-label": label }, table);
}

function headingOf(column, content = column.heading, attributes = {}) {
  return html("th", { scope: "col", class: column.kind, ...attributes }, content);
}

function sortingHeading(column, sort, onSort) {
  const [rising, falling] = [column.key, `-${column.key}`];
  const next = sort === falling || (sort !== rising && !column.falls) ? rising : falling;
  const click = () => {
    onSort(next);
    document.querySelector(`article:not([hidden]) [data-key="${column.key}"]`).focus(); // it was drawn anew
  };
  const state = sort === rising ? "ascending" : sort === falling && "descending";
  const control = html("button", { type: "button", "data-key": column.key, click }, column.heading);
  return headingOf(column, control, { "aria-sort": state });
}

// `rows` are in the order of `sort` already.
function pagedTable(label, columns, rows, sort, onSort) {
  const whole = html("div");
  const draw = (start) => {
    const end = Math.min(start + PAGE_ROWS, rows.length);
    const headings = columns.map((column) => sortingHeading(column, sort, onSort));
    const turn = (to) => () => {
      draw(to);
      whole.firstChild.focus({ preventScroll: true });
      whole.scrollIntoView();
    };
    const pager = html(
      "div",
      { class: "toolbar" },
      html("p", { class: "more" }, `Rows ${count(start + 1)} to ${count(end)} of ${count(rows.length)}`),
      button("Previous", turn(start - PAGE_ROWS), start === 0),
      button("Next", turn(end), end === rows.length),
    );
    fill(
      whole,
      plainTable(label, columns, rows.slice(start, end), headings),
      rows.length > PAGE_ROWS && pager,
    );
  };
  draw(0);
  return whole;
}
