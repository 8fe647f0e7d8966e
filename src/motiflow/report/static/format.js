// Numbers as text, and elements. Users' text only ever enters the page as text nodes.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const TWO_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 });
const compact = new Intl.NumberFormat("en-US", { notation: "compact" }).format;
const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat());
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

function whole(value) {
  return WHOLE.format(BigInt(value));
}

function counted(value, one, many = `${one}s`) {
  return `${whole(value)} ${Number(value) === 1 ? one : many}`;
}

function number(value) {
  if (value === null) return "–";
  const size = Math.abs(value);
  if (size > 0 && size < 0.0001) return value.toExponential(1);
  return (size >= 1000 ? WHOLE : THREE_DIGITS).format(value);
}

/** A mean count in a sentence, as `mean_text` in wording.py gives it. */
function meanText(mean) {
  return (mean >= 10 ? WHOLE : TWO_DIGITS).format(mean);
}

/** A word of `finding`, in its colour. */
function badge(kind, word = kind) {
  return kind === "none" ? [] : html("span", { class: `badge ${kind}` }, word);
}

function facts(pairs) {
  const rows = pairs.map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
  return html("dl", { class: "facts" }, rows);
}

function table(headings, rows) {
  const row = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  const body = html(
    "tbody",
    {},
    rows.map((cells) => row("td", cells)),
  );
  return html("table", {}, html("thead", {}, row("th", headings)), body);
}

function chip(label, tag = "span", attributes = {}, ...extra) {
  const look = { class: "chip", style: `background:${label.colour}`, title: label.name };
  const name = html("bdi", {}, label.name || "no label");
  return html(tag, { ...look, ...attributes }, name, extra);
}

/** The data in one of the page's own blocks: JSON, compressed, in base 64. */
async function unpacked(id) {
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}
