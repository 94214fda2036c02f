// Which impactors and objects an address asks for.

const FILTERS = ["probability", "from", "to", "list", "verdict", "reason"];
const NUMBERS = {
  probability: {
    sound: (value) => value >= 0 && value <= 1,
    cure: "Write the probability as 1e-7 or 0.001.",
  },
  from: {
    sound: (value) => Number.isInteger(value) && value >= 1000 && value < 1e4,
    cure: "A year has four digits.",
  },
};
NUMBERS.to = NUMBERS.from;

const unreadable = (query) =>
  Object.keys(NUMBERS).filter((name) => query[name] && !NUMBERS[name].sound(+query[name]));
const isFiltered = (query) => FILTERS.some((name) => query[name] && !unreadable(query).includes(name));

function impactorTest(query) {
  const number = (name) => (query[name] && !unreadable(query).includes(name) ? +query[name] : null);
  const least = number("probability") ?? 0;
  const start = number("from") ? mjdOfYear(number("from")) : -Infinity;
  const end = number("to") ? mjdOfYear(number("to") + 1) : Infinity;
  const { list, verdict, reason } = query;
  const noteTest = (note) => (!verdict || note.verdict === verdict) && (!reason || note.reason === reason);
  return (impactor) =>
    impactor.probability >= least &&
    impactor.mjd_utc >= start &&
    impactor.mjd_utc < end &&
    (!list || impactor.system.name === list) &&
    (!(verdict || reason) || impactor.notes.some(noteTest));
}

// The rows of the objects that a search finds. Those of an object with that very name come first.
function searched(catalogue, rows, text) {
  const spelling = folded(text ?? "");
  if (!spelling) return rows;
  const found = new Set(catalogue.objects.filter((object) => object.searched.includes(spelling)));
  const exact = new Set([...found].filter((object) => object.spellings.includes(spelling)));
  const kept = rows.filter((row) => found.has(row.object));
  return kept.filter((row) => exact.has(row.object)).concat(kept.filter((row) => !exact.has(row.object)));
}

// An object's row: its totals in each system, over these of its impactors.
function summed(catalogue, object, impactors) {
  const totals = catalogue.systems.map(() => ({ impactors: 0, probability: 0, likeliest: null }));
  const row = { object, totals, probability: 0, palermo: null, first: null, last: null, labels: new Map() };
  for (const impactor of impactors) {
    const total = totals[impactor.system.index];
    total.impactors += 1;
    total.probability += impactor.probability;
    if (!total.likeliest || impactor.probability > total.likeliest.probability) total.likeliest = impactor;
    row.probability = Math.max(row.probability, total.probability);
    if (impactor.palermo != null) row.palermo = Math.max(row.palermo ?? -Infinity, impactor.palermo);
    row.first ??= impactor.mjd_utc; // they come by date
    row.last = impactor.mjd_utc;
    for (const { label } of impactor.notes) row.labels.set(label, (row.labels.get(label) ?? 0) + 1);
  }
  return row;
}

function objectRows(catalogue, query) {
  const passes = impactorTest(query);
  const rows = catalogue.objects.map((object) => summed(catalogue, object, object.impactors.filter(passes)));
  return isFiltered(query) ? rows.filter((row) => row.first != null) : rows;
}
