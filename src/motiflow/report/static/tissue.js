// A network's vertices where they lie, with some vertices and links marked.
//
//   const tissue = new Tissue(canvas);
//   tissue.show({ x, y, labels, colours, names, ids }, marksOf(occurrences, pattern.edges));
//   labelKey(element, looks, [tissue]);
//
// `labels` holds each vertex's place in `colours` and `names`. `ids` and the marks may be left out.
// With `wired`, the links in `offsets` and `neighbours` are drawn faintly. As in an image, y runs
// downwards. A click, the buttons or + and - zoom, and dragging or the arrow keys move the view.

const TISSUE = { margin: 10, leastZoom: 3, zoomedSpacing: 22, step: 1.6, mostZoom: 400 };
const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

class Tissue {
  constructor(canvas) {
    Object.assign(this, { canvas, picked: null });
    this.paint = painted(canvas, (...surface) => this.points && this.draw(...surface));
    this.actions = {
      "+": () => this.look(this.zoom * TISSUE.step),
      "-": () => this.look(this.zoom / TISSUE.step),
      0: () => this.look(1),
    };
    const button = (key, text, title) =>
      html("button", { type: "button", title, "aria-label": title, click: this.actions[key] }, text);
    const buttons = [button("+", "+", "Zoom in"), button("-", "−", "Zoom out"), button(0, "All", "Show all")];
    const frame = html("div", {}, html("div", { class: "zoom" }, buttons));
    canvas.replaceWith(frame);
    frame.append(filled(canvas, { tabindex: 0, ...this.listeners() }, []));
  }

  listeners() {
    let [grip, dragged] = [null, false];
    const shift = (across, down) =>
      this.look(this.zoom, [across, down].map((pixels, i) => this.centre[i] + pixels / this.scale));
    return {
      keydown: (event) => {
        const arrow = this.zoom > 1 && ARROW_KEYS[event.key];
        const action = this.actions[event.key === "=" ? "+" : event.key];
        if (!(arrow || action) || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        if (arrow) shift(...arrow.map((sign) => sign * 60));
        else action();
      },
      pointerdown: (event) => ([grip, dragged] = [event, false]),
      pointermove: (event) => {
        if (!this.points) return;
        if (!(grip && event.buttons && this.zoom > 1)) return this.name(this.nearest(event));
        const way = [grip.clientX - event.clientX, grip.clientY - event.clientY];
        if (!dragged && Math.hypot(...way) < 4) return;
        [grip, dragged] = [event, true];
        shift(...way);
      },
      click: (event) => {
        if (!this.points || dragged) return;
        const close = Math.max(TISSUE.leastZoom, TISSUE.zoomedSpacing / (this.spacing * this.scale));
        this.look(this.zoom > 1 ? 1 : close, this.pointAt(event));
      },
    };
  }

  show(points, { vertices = [], links = [] } = {}) {
    if (points !== this.points) this.measure(points);
    Object.assign(this, { points, marked: new Set(vertices), links });
    this.paint();
  }

  /** Only the label of this name keeps its colour. With null, all do. */
  pick(name) {
    this.picked = name;
    this.paint();
  }

  look(zoom, centre = this.centre) {
    if (!this.points) return;
    this.zoom = Math.min(Math.max(zoom, 1), TISSUE.mostZoom);
    const room = this.extent.map((length) => (this.zoom > 1 ? length / 2 : 0));
    this.centre = this.middle.map((at, i) => Math.min(Math.max(centre[i], at - room[i]), at + room[i]));
    this.paint();
  }

  measure({ x, y }) {
    const span = (values) => {
      const low = values.reduce((a, b) => Math.min(a, b), Infinity);
      const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
      return { middle: (low + high) / 2, length: high - low };
    };
    const [across, down] = [span(x), span(y)];
    const longest = Math.max(across.length, down.length) || 1;
    // Points on a line still get some room around them.
    this.extent = [across, down].map(({ length }) => Math.max(length, longest / 20));
    this.centre = this.middle = [across.middle, down.middle];
    this.spacing = Math.sqrt((this.extent[0] * this.extent[1]) / x.length);
    this.zoom = 1;
    this.canvas.style.aspectRatio = Math.min(Math.max(this.extent[0] / this.extent[1], 1), 4);
  }

  /** Unmarked vertices are smaller but not paler, so that they still match their key. */
  draw(pen, width, height) {
    const { canvas, points, marked, picked } = this;
    canvas.dataset.zoom = this.zoom > 1 ? this.zoom : "";
    const fits = [width, height].map((side, i) => (side - 2 * TISSUE.margin) / this.extent[i]);
    this.scale = Math.min(...fits) * this.zoom;
    this.origin = [width, height].map((side, i) => side / 2 - this.centre[i] * this.scale);
    const [ink, faint] = ["ink", "left-out"].map((name) => cssColour(name, canvas));
    const colours = points.colours.map((colour, code) =>
      picked === null || points.names?.[code] === picked ? colour : faint,
    );
    const radius = Math.min(Math.max(0.3 * this.spacing * this.scale, 0.8), 7);
    const dot = (vertex, size, outline) => {
      const [x, y] = this.place(vertex);
      if (x < -size || y < -size || x > width + size || y > height + size) return;
      pen.dot(x, y, size, colours[points.labels[vertex]], outline);
    };
    const link = (from, to, ...look) => pen.line(...this.place(from), ...this.place(to), ...look);
    for (const vertex of points.wired ? points.x.keys() : []) {
      for (let end = points.offsets[vertex]; end < points.offsets[vertex + 1]; end++) {
        if (points.neighbours[end] > vertex) link(vertex, points.neighbours[end], faint, 0.5);
      }
    }
    for (const vertex of points.x.keys()) {
      const standsOut = picked === null ? !marked.size : colours[points.labels[vertex]] !== faint;
      if (!marked.has(vertex)) dot(vertex, standsOut ? radius : 0.55 * radius);
    }
    for (const [from, to] of this.links) link(from, to, ink, points.wired ? 0.8 : radius / 3);
    for (const vertex of marked) dot(vertex, Math.max(1.1 * radius, 1.5), ink);
  }

  name(vertex) {
    const { ids, names, labels } = this.points;
    this.canvas.title = [ids?.[vertex], names?.[labels[vertex]]].filter(Boolean).join(": ");
  }

  place(vertex) {
    const { x, y } = this.points;
    return [this.origin[0] + x[vertex] * this.scale, this.origin[1] + y[vertex] * this.scale];
  }

  pointAt({ offsetX, offsetY }) {
    return [offsetX, offsetY].map((offset, i) => (offset - this.origin[i]) / this.scale);
  }

  nearest(event) {
    const { x, y } = this.points;
    const [atX, atY] = this.pointAt(event);
    let [best, least] = [undefined, (8 / this.scale) ** 2];
    for (const vertex of x.keys()) {
      const distance = (x[vertex] - atX) ** 2 + (y[vertex] - atY) ** 2;
      if (distance < least) [best, least] = [vertex, distance];
    }
    return best;
  }
}

/** The vertices and the distinct links of some occurrences of a pattern with these edges. */
function marksOf(occurrences, edges) {
  const links = new Map();
  for (const vertices of occurrences) {
    for (const { source, target } of edges) {
      const [u, v] = [vertices[source], vertices[target]];
      links.set(Math.min(u, v) * 2 ** 26 + Math.max(u, v), [u, v]);
    }
  }
  return { vertices: occurrences.flat(), links: [...links.values()] };
}

/** Fills `key` with a chip for each { name, colour }. A pressed chip picks its label out. */
function labelKey(key, looks, tissues) {
  const chips = looks.map((look, place) => {
    const click = () => {
      const pressed = chips[place].getAttribute("aria-pressed") === "false";
      chips.forEach((each, other) => each.setAttribute("aria-pressed", pressed && other === place));
      for (const tissue of tissues) tissue.pick(pressed ? look.name : null);
    };
    return chip(look, "button", { type: "button", "aria-pressed": false, click });
  });
  key.replaceChildren(...chips);
}
