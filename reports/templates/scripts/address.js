// What is shown is all in the address, such as #impactors?verdict=missed, so that it can be sent on.

function readAddress() {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { view, query: Object.fromEntries(new URLSearchParams(query.join("?"))) };
}

function addressOf(view, query = {}) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  return String(given) ? `#${view}?${given}` : `#${view}`;
}

// A change within a view leaves no step in the browser's history.
function amendAddress(changes) {
  const { view, query } = readAddress();
  history.replaceState(null, "", addressOf(view, { ...query, ...changes }));
}

const objectAddress = (object) => addressOf("object", { name: object.designation });
