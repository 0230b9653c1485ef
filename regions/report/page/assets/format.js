// Numbers as text, and elements. Text always enters the page as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const numberFormat = (options) => new Intl.NumberFormat("en", options).format;
const whole = numberFormat({ maximumFractionDigits: 0 });
const rough = numberFormat({ maximumSignificantDigits: 3 });
const percent = numberFormat({ style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1 });
const wholePercent = (part) => (part < 0.005 ? "under 1%" : `${whole(100 * part)}%`);
const signed = numberFormat({ style: "percent", signDisplay: "exceptZero" });
const signedPercent = (part) => signed(part).replace("-", "−");
const kilometres = (km) => `${whole(km)}\u00a0km`;
const people = (count) => (count >= 100 ? whole(count) : count >= 0.0005 ? rough(count) : "0");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const share = (part, total) => (total > 0 ? percent(part / total) : "–");
const perHundredThousand = (count, population) => (population > 0 ? (1e5 * count) / population : 0);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const shortened = (text, most) => (text.length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

/** The first three texts, and the number of the others. */
const listing = (texts) =>
  texts.slice(0, 3).join(", ") + (texts.length > 3 ? ` and ${whole(texts.length - 3)} more` : "");

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const graphic = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("plot").namespaceURI, tag), attributes, children);

const linkButton = (words, onclick) => Object.assign(element("button", { class: "link" }, words), { onclick });

/** Replace a node's children by any number of others. */
function refill(node, children) {
  node.replaceChildren();
  for (const child of children) node.append(child);
  return node;
}

const swatch = (background, kind = "") =>
  element("span", { class: `swatch ${kind}`, style: `background:${background}` });

/** Show `lines` in a tooltip near a pointer event, within the tooltip's parent; or hide it, without lines. */
function showTip(tip, lines, event) {
  tip.hidden = !lines;
  if (!lines) return;
  tip.textContent = lines.join("\n");
  const frame = tip.parentNode.getBoundingClientRect();
  const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
  tip.style.left = `${clamp(x - tip.offsetWidth / 2, 0, frame.width - tip.offsetWidth)}px`;
  tip.style.top = `${y > tip.offsetHeight + 24 ? y - tip.offsetHeight - 24 : y + 28}px`;
}
