// The two lists: of objects, and of impactors. They share the search and the filters.

const LISTS = {
  objects: {
    title: "Objects",
    noun: "object",
    caption:
      "Under each list is its total probability, with its number of VIs. A blank means that it has no answer.",
    sort: "",
    columns: objectColumns,
    fields: objectFields,
    rows: (catalogue, query) => objectRows(catalogue, query).sort((a, b) => b.probability - a.probability),
  },
  impactors: {
    title: "Virtual impactors",
    noun: "virtual impactor",
    caption: "Sigma is the place on the list's own line of variations.",
    sort: "-probability",
    columns: (catalogue) => [OBJECT_COLUMN, ...impactorColumns(catalogue)],
    fields: impactorFields,
    rows: (catalogue, query) => catalogue.impactors.filter(impactorTest(query)),
  },
};
let lastOrder = { key: "", rows: [] }; // so that a search need not sort again

function shownRows(catalogue, view, query) {
  const list = LISTS[view];
  const sort = query.sort ?? list.sort;
  const key = JSON.stringify([view, sort, ...FILTERS.map((name) => query[name])]);
  if (key !== lastOrder.key)
    lastOrder = { key, rows: sorted(list.rows(catalogue, query), list.columns(catalogue), sort) };
  return searched(catalogue, lastOrder.rows, query.q);
}

function prepareFilters(catalogue) {
  const form = byId("filters");
  const given = (kind) =>
    Object.keys(catalogue.meanings[kind] ?? {}).filter(() => catalogue.given[kind].length);
  const choices = {
    list: catalogue.systems.map((system) => system.name),
    verdict: given("verdict"),
    reason: given("reason"),
  };
  for (const [name, values] of Object.entries(choices)) {
    const options = values.map((value) => html("option", { value }, value));
    fill(form.elements[name], html("option", { value: "" }, "any"), options);
    form.elements[name].parentElement.hidden = values.length < 2;
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    amendAddress({ [target.name]: target.value.trim() });
    drawResults(catalogue);
  });
}

function showList(catalogue) {
  const { view, query } = readAddress();
  for (const name of FILTERS) byId("filters").elements[name].value = query[name] ?? "";
  byId("list").querySelector("h1").textContent = LISTS[view].title;
  drawResults(catalogue);
}

function drawResults(catalogue) {
  const { view, query } = readAddress();
  const list = LISTS[view];
  const rows = shownRows(catalogue, view, query);
  const faults = unreadable(query);
  for (const name in NUMBERS)
    byId("filters").elements[name].setAttribute("aria-invalid", faults.includes(name));
  // The other list opens on the same selection.
  for (const name in LISTS)
    document.querySelector(`[data-view=${name}]`).href = addressOf(name, { ...query, sort: "" });

  const isNarrowed = isFiltered(query) || query.q;
  byId("tally").textContent = [
    `${counted(rows.length, list.noun)}${isNarrowed ? ` of ${count(catalogue[view].length)}` : ""}.`,
    view === "objects" && isFiltered(query) && "Totals count only the VIs that pass the filters.",
    ...new Set(faults.map((name) => `${NUMBERS[name].cure} Until then that filter is off.`)),
  ]
    .filter(Boolean)
    .join(" ");
  fill(
    byId("actions"),
    isNarrowed && button("Show all", () => (location.hash = addressOf(view))),
    " ",
    downloadButton(`${view}.csv`, list.fields(catalogue), rows),
  );
  const onSort = (sort) => {
    amendAddress({ sort });
    drawResults(catalogue);
  };
  const table = () => pagedTable(list.title, list.columns(catalogue), rows, query.sort ?? list.sort, onSort);
  const nothing = "Nothing in this report fits. An asteroid that none of its lists names is not here.";
  fill(
    byId("results"),
    rows.length
      ? [html("p", { class: "more" }, list.caption), table(), meaningsOf(catalogue)]
      : html("p", {}, nothing),
  );
}
