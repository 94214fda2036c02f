// Shows the view that the address names, and keeps the search box in step with it.

const REPORT_TITLE = document.title;
const searchBox = byId("search").elements.q;

const isList = (view) => Object.hasOwn(LISTS, view);

function showView(catalogue) {
  const { view, query } = readAddress();
  const shown = byId(isList(view) ? "list" : view === "object" ? "object" : "summary");
  for (const article of document.querySelectorAll("article")) article.hidden = article !== shown;
  for (const link of document.querySelectorAll("[data-view]")) {
    link.href = addressOf(link.dataset.view);
    link.ariaCurrent = [view, shown.id].includes(link.dataset.view) ? "page" : null;
  }
  if (searchBox.value.trim() !== (query.q ?? "")) searchBox.value = query.q ?? "";
  if (isList(view)) showList(catalogue);
  if (view === "object") showObject(catalogue);
  const heading = shown.querySelector("h1");
  document.title = shown.id === "summary" ? REPORT_TITLE : `${heading.textContent} · ${REPORT_TITLE}`;
  return heading;
}

function followLink(catalogue) {
  showView(catalogue).focus({ preventScroll: true });
  scrollTo(0, 0);
  openSection();
}

function openSection() {
  const section = byId(readAddress().view);
  if (!section?.matches("details")) return;
  section.open = true;
  section.scrollIntoView();
}

function search(catalogue) {
  const q = searchBox.value.trim();
  if (isList(readAddress().view)) amendAddress({ q });
  else history.pushState(null, "", addressOf("objects", { q }));
  showView(catalogue);
}

// Enter opens the object of that name, or the only one found.
function openFound(catalogue) {
  const found = searched(
    catalogue,
    catalogue.objects.map((object) => ({ object })),
    searchBox.value,
  );
  const object = objectCalled(catalogue, searchBox.value) ?? (found.length === 1 && found[0].object);
  if (object) location.hash = objectAddress(object);
}

function start(catalogue) {
  prepareFilters(catalogue);
  searchBox.addEventListener("input", () => search(catalogue));
  byId("search").addEventListener("submit", () => openFound(catalogue));
  addEventListener("hashchange", () => followLink(catalogue));
  if (searchBox.value)
    search(catalogue); // typed while the data was read
  else showView(catalogue);
  openSection();
  document.body.dataset.ready = "true";
  performance.mark("usable");
}

function fail(error) {
  byId("trouble").hidden = false;
  byId("trouble").textContent =
    "This browser cannot run the search, which needs one of 2023 or later. The summary is whole.";
  throw error;
}

byId("search").addEventListener("submit", (event) => event.preventDefault());
addEventListener("beforeprint", () =>
  document.querySelectorAll(".topic").forEach((topic) => (topic.open = true)),
);
readCatalogue().then(start).catch(fail);
