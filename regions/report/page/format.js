// Numbers as text, and elements. Text always enters the page as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const numberFormat = (options) => new Intl.NumberFormat("en", options).format;
const whole = numberFormat({ maximumFractionDigits: 0 });
const rough = numberFormat({ maximumSignificantDigits: 3 });
const oneDecimal = { style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1 };
const percent = numberFormat(oneDecimal);
const signedPercent = numberFormat({ ...oneDecimal, signDisplay: "exceptZero" });
const people = (count) => (count >= 100 ? whole(count) : count >= 0.0005 ? rough(count) : "0");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const share = (part, total) => (total > 0 ? percent(part / total) : "–");
const perHundredThousand = (count, population) => (population > 0 ? (1e5 * count) / population : 0);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const graphic = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);

/** Replace a node's children by any number of others. */
function refill(node, children) {
  node.replaceChildren();
  for (const child of children) node.append(child);
  return node;
}

/** The contents of a packed script element, as a Response. */
function unpack(name) {
  const text = atob(byId(`packed-${name}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}
