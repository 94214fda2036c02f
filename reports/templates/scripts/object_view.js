// One object, as all the systems have it.

const MOST_DISPUTES = 5; // the table has the others
const STATUSES = {
  ok: "It has no VI.",
  removed: "It has ruled the object out.",
  failed: "Its scan or download failed.",
  missing: "It names the object, but its VIs are not at hand.",
};

function factsOf(object) {
  return [
    object.h_mag != null && `H ${fixed(object.h_mag, 1)}`,
    object.diameter_km != null &&
      `about ${count(Number((1000 * object.diameter_km).toPrecision(2)))} m across`,
    object.inclination_deg != null && `inclination ${fixed(object.inclination_deg, 1)}°`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function systemsTable(catalogue, object) {
  const { totals } = summed(catalogue, object, object.impactors);
  const ifAny = (write) => (system) => totals[system.index].impactors && write(totals[system.index], system);
  const remark = (system) => {
    const silent = system.is_referee
      ? "It did not scan this object."
      : "This copy of the list does not name the object.";
    const scan = object.scans[system.index];
    const status = !totals[system.index].impactors && (STATUSES[object.statuses[system.index]] ?? silent);
    return small([status, scan?.search, ...(scan?.warnings ?? []).map(sentence)].filter(Boolean).join(" "));
  };
  const likeliest = ({ likeliest: top }) =>
    `${fractionalDate(top.mjd_utc)} at ${probabilityText(top.probability)}`;
  const columns = [
    { heading: "List", kind: "text", cell: systemName },
    { heading: "VIs", kind: "number", cell: ifAny((total) => count(total.impactors)) },
    {
      heading: "Total probability",
      kind: "number",
      cell: ifAny((total, system) => probabilityCell(total.probability, object, system)),
    },
    { heading: "Likeliest VI", kind: "text", cell: ifAny(likeliest) },
    { heading: "Remarks", kind: "prose", bare: true, cell: remark },
  ];
  // A synthetic list has nothing to say of a real asteroid, nor a real list of an invented one.
  const naming = catalogue.systems.filter(
    (system) => object.statuses[system.index] || totals[system.index].impactors,
  );
  const alike = catalogue.systems.filter((system) =>
    naming.some((each) => each.is_synthetic === system.is_synthetic),
  );
  return plainTable("Totals", columns, alike);
}

function witnessOf(catalogue, note) {
  const state = catalogue.witnesses[note.witness];
  if (!state) return null;
  const lines = Object.entries(state).map(([name, value]) => `${name.padEnd(19)} ${value}`);
  const about = `Row ${note.witness} of the referee's witnesses.csv: a barycentric ICRF state, which was propagated and hit. In another propagator a thin VI may lie just beside it.`;
  return html(
    "details",
    { class: "witness" },
    html("summary", {}, "An orbit that hits"),
    about,
    html("pre", {}, lines.join("\n")),
  );
}

function disputesOf(catalogue, object) {
  const disputed = disputedOf(object);
  const item = (impactor, note) =>
    html(
      "li",
      {},
      noteBadge(note),
      " ",
      html("b", {}, fractionalDate(impactor.mjd_utc)),
      " at",
      probabilityCell(impactor.probability, object, impactor.system),
      ` in ${impactor.system.name}.`,
      small(noteText(note)),
      witnessOf(catalogue, note),
    );
  const items = (impactor) =>
    impactor.notes.filter((note) => GRAVE.includes(note.label)).map((note) => item(impactor, note));
  const rest = disputed.length - MOST_DISPUTES;
  return (
    disputed.length && [
      html("h2", {}, "Disputed VIs"),
      html("ul", { class: "disputes" }, disputed.slice(0, MOST_DISPUTES).map(items)),
      rest > 0 && html("p", { class: "more" }, `The table below has ${count(rest)} more.`),
    ]
  );
}

function allImpactors(catalogue, object) {
  const [whole, columns] = [html("section", { class: "impactors" }), impactorColumns(catalogue)];
  const draw = (sort) => {
    const rows = sorted(object.impactors, columns, sort);
    const download = downloadButton(
      `${object.designation.replace(/[^\w-]/g, "")}-impactors.csv`,
      impactorFields(catalogue),
      rows,
    );
    const heading = html("div", { class: "toolbar" }, html("h2", {}, "All its virtual impactors"), download);
    fill(
      whole,
      heading,
      pagedTable("Its virtual impactors", columns, rows, sort, draw),
      meaningsOf(catalogue),
    );
  };
  draw("date");
  return whole;
}

function copyButton() {
  const copy = async ({ target }) => {
    try {
      await navigator.clipboard.writeText(location.href);
      target.textContent = "Copied";
    } catch {
      target.textContent = "Copy it from the address bar";
    }
  };
  return button("Copy link", copy);
}

function showObject(catalogue) {
  const { name = "" } = readAddress().query;
  const object = objectCalled(catalogue, name);
  if (!object) {
    const search = html("a", { href: addressOf("objects", { q: name }) }, "Search for a similar name");
    return fill(
      byId("object"),
      html("h1", { tabindex: -1 }, name),
      html("p", {}, "No list of this report names that object. ", search, "."),
    );
  }
  const scanned = catalogue.systems.filter((system) => object.scans[system.index]);
  const warning = (...text) => html("p", { class: "warning" }, text);
  const rough = (system) =>
    whyRough(object, system) && warning(`${system.name}: ${whyRough(object, system)}. No map is drawn.`);
  fill(
    byId("object"),
    html("div", { class: "toolbar" }, html("h1", { tabindex: -1 }, fullName(object)), copyButton()),
    html("p", { class: "facts" }, factsOf(object)),
    scanned.map(rough),
    object.remarks.map((remark) => warning(remark)),
    systemsTable(catalogue, object),
    object.impactors.length &&
      html("div", { class: "gallery" }, byDateFigure(object), alongTheLineFigure(catalogue, object)),
    disputesOf(catalogue, object),
    scanned.map((system) => scanSections(catalogue, system, object.scans[system.index])),
    object.impactors.length && allImpactors(catalogue, object),
  );
}
