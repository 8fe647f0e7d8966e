// What every page does: the address holds the view, the focus stays with the reader, and whatever
// is shown can be saved.

/**
 * The view as the address's fragment, such as #size=3&label=A&label=B.
 * `show` gets its URLSearchParams at `start()`, and after each Back, Forward or edited address.
 */
class Address {
  constructor(show) {
    this.show = show;
    addEventListener("popstate", () => show(this.values));
    // A plain link to a section would replace the view.
    document.addEventListener("click", (event) => {
      const link = event.target.closest?.("a[href^='#']");
      if (!link || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.set({ at: link.hash.slice(1) });
      goTo(byId(link.hash.slice(1)));
    });
  }

  get values() {
    return new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
  }

  start() {
    this.show(this.values);
    byId(this.values.get("at"))?.scrollIntoView();
  }

  /**
   * Change some keys: a list repeats its key, and null or "" removes it. Back undoes the change,
   * together with all that directly follow it and have the same `step`, as typing in one field does.
   */
  set(changes, step = null) {
    const values = this.values;
    for (const [key, value] of Object.entries(changes)) {
      values.delete(key);
      for (const each of [value].flat()) {
        if (Array.isArray(value) || (each ?? "") !== "") values.append(key, each);
      }
    }
    values.sort();
    if (`${values}` === `${this.values}`) return;
    const method = step !== null && step === history.state ? "replaceState" : "pushState";
    try {
      history[method](step, "", `#${values}`);
    } catch {
      // A page inside another one, as in Snakemake's report, may have no address of its own.
    }
  }
}

// The focus

function focusOn(element, options) {
  if (!element) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus(options);
}

function goTo(section) {
  section?.scrollIntoView();
  focusOn(section, { preventScroll: true });
}

// The theme

const cssColour = (name, element = document.documentElement) =>
  getComputedStyle(element).getPropertyValue(`--${name}`);

/**
 * Paints a canvas with `draw(pen, width, height)`, again whenever its size or the theme changes.
 * The same function draws it for an SVG file. Returns a function that paints it anew.
 */
function painted(canvas, draw) {
  const paint = () => {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    draw(new CanvasPen(canvas), width, height);
  };
  canvas.draw = draw;
  new ResizeObserver(paint).observe(canvas);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", paint);
  return paint;
}

class CanvasPen {
  constructor(canvas) {
    this.context = canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
  }

  dot(x, y, radius, fillStyle, strokeStyle) {
    const pen = Object.assign(this.context, { fillStyle });
    // A square this small looks the same, and is far quicker to paint.
    if (radius < 1.4 && !strokeStyle) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (strokeStyle) Object.assign(pen, { strokeStyle, lineWidth: radius / 4 }).stroke();
  }

  line(x1, y1, x2, y2, strokeStyle, lineWidth = 1) {
    const pen = Object.assign(this.context, { strokeStyle, lineWidth });
    pen.beginPath();
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
    pen.stroke();
  }

  text(words, x, y, fillStyle, anchor, degrees = 0) {
    const textAlign = anchor === "middle" ? "center" : anchor;
    const pen = Object.assign(this.context, { fillStyle, textAlign, font: "11px sans-serif" });
    pen.save();
    pen.translate(x, y);
    pen.rotate((degrees * Math.PI) / 180);
    pen.fillText(words, 0, 0);
    pen.restore();
  }
}

class SvgPen {
  constructor(picture) {
    this.add = (...parts) => picture.append(svg(...parts));
  }

  dot(x, y, r, fill, stroke) {
    const outline = stroke ? { stroke, "stroke-width": (r / 4).toFixed(2) } : {};
    this.add("circle", { cx: x.toFixed(1), cy: y.toFixed(1), r: r.toFixed(2), fill, ...outline });
  }

  line(x1, y1, x2, y2, stroke, width = 1) {
    const points = [x1, y1, x2, y2].map((value) => value.toFixed(1)).join(" ");
    this.add("polyline", { points, stroke, "stroke-width": width.toFixed(2) });
  }

  text(words, x, y, fill, anchor, degrees = 0) {
    const transform = `translate(${x},${y}) rotate(${degrees})`;
    this.add("text", { transform, fill, "text-anchor": anchor, "font-size": 11 }, words);
  }
}

// Saving

const SVG_STYLES = ["fill", "stroke", "stroke-width", "opacity", "font-size", "font-weight"];

/** A file's name begins with the page's, and holds only what every system takes. */
function saveFile(name, ending, type, text) {
  const words = `${document.body.dataset.name} ${name}`.match(/[\p{L}\p{N}+]+/gu) ?? ["motiflow"];
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: `${words.join("-").slice(0, 100)}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** As in io/cells.py, text that would start a formula gets a leading quote. Numbers do not. */
function saveCsv(name, rows) {
  const cell = (value) => {
    if (typeof value !== "string") return `${value ?? ""}`;
    const text = value.replace(/^'*[=+\-@\t\r]/, "'$&");
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const lines = rows.map((row) => `${row.map(cell).join(",")}\r\n`);
  saveFile(name, "csv", "text/csv", `\ufeff${lines.join("")}`); // the mark tells Excel of UTF-8
}

/** An element as the reader sees it, in the light theme and without its controls. */
function saveSvg(name, element) {
  const focus = document.activeElement;
  element.classList.add("saving");
  const { x, y, width, height } = element.getBoundingClientRect();
  const frame = { x: x - 6, y: y - 6, width: width + 12, height: height + 12 };
  const look = { width: frame.width, height: frame.height, "font-family": "Helvetica, Arial, sans-serif" };
  const picture = svg("svg", { viewBox: Object.values(frame).join(" "), ...look });
  picture.append(svg("title", {}, name), svg("rect", { ...frame, fill: "#fff" }));
  for (const node of element.childNodes) trace(node, picture);
  element.classList.remove("saving");
  focus?.focus({ preventScroll: true });
  // XML forbids control characters, which a label may hold.
  const text = new XMLSerializer().serializeToString(picture).replace(/[\0-\b\v\f\x0e-\x1f]/g, "\ufffd");
  saveFile(name, "svg", "image/svg+xml", text);
}

function trace(node, picture) {
  if (node.nodeType === Node.TEXT_NODE) return traceText(node, picture);
  if (node.nodeType !== Node.ELEMENT_NODE) return;
  const style = getComputedStyle(node);
  if (style.display === "none") return;
  const { x, y, width, height } = node.getBoundingClientRect();
  if (node instanceof SVGElement) {
    picture.append(filled(withStyles(node), { x, y, width, height }, []));
  } else if (node.draw) {
    const drawing = picture.appendChild(svg("svg", { x, y, width, height }));
    node.draw(new SvgPen(drawing), node.clientWidth, node.clientHeight);
  } else {
    const [fill, radius] = [style.backgroundColor, style.borderTopLeftRadius];
    const rx = Math.min(parseFloat(radius), height / 2);
    if (!fill.endsWith(", 0)")) picture.append(svg("rect", { x, y, width, height, rx, fill }));
    for (const child of node.childNodes) trace(child, picture);
  }
}

/** A copy of a drawing that needs no style sheet. */
function withStyles(drawing) {
  const copy = drawing.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  drawing.querySelectorAll("*").forEach((part, place) => {
    const style = getComputedStyle(part);
    for (const name of SVG_STYLES) copies[place].setAttribute(name, style.getPropertyValue(name));
  });
  return copy;
}

/** A `text` for each line into which the browser broke a text. */
function traceText(node, picture) {
  const [range, lines] = [document.createRange(), []];
  for (const { 0: letter, index } of node.data.matchAll(/\s+|./gsu)) {
    range.setStart(node, index);
    range.setEnd(node, index + letter.length);
    const { left, top, height } = range.getBoundingClientRect();
    const y = top + 0.78 * height;
    if (letter.trim() && Math.abs(y - (lines.at(-1)?.y ?? Infinity)) > 3) lines.push({ x: left, y, words: "" });
    if (lines.length) lines.at(-1).words += letter.trim() || " ";
  }
  const { color, fontSize, fontWeight } = getComputedStyle(node.parentElement);
  const look = { fill: color, "font-size": fontSize, "font-weight": fontWeight };
  for (const { x, y, words } of lines) picture.append(svg("text", { x, y, ...look }, words.trim()));
}

function saveButton(format, what, save) {
  const click = (event) => {
    event.stopPropagation(); // a card would open
    save();
  };
  const title = `Save ${what} as ${format}`;
  return html("button", { type: "button", class: "save", title, "aria-label": title, click }, format);
}

/** A button that saves `element`. The name may be a function, for a picture that changes. */
function svgButton(name, element) {
  const named = typeof name === "function" ? name : () => name;
  return saveButton("SVG", named === name ? "the picture" : name, () => saveSvg(named(), element));
}

/** A button that saves `rows()`, of which the first has the headings. */
function csvButton(name, rows) {
  return saveButton("CSV", name, () => saveCsv(name, rows()));
}

// The buttons of what came with the page: [data-svg=NAME], button[data-csv=NAME][data-rows=JSON],
// and button[data-copy=ID].
for (const element of document.querySelectorAll("[data-svg]")) {
  (element.querySelector("header") ?? element).append(svgButton(element.dataset.svg, element));
}
for (const button of document.querySelectorAll("[data-csv]")) {
  button.replaceWith(csvButton(button.dataset.csv, () => JSON.parse(button.dataset.rows)));
}
for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", () => {
    getSelection().selectAllChildren(byId(button.dataset.copy));
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
