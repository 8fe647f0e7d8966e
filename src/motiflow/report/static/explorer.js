// The query form, and the address, the list, the plot and the command that follow it.

const MOST_CHIPS = 200;
const FIELDS = ["size", "finding", "parts", "min_count", "max_p", "max_fdr", "text", "sort"];

class Explorer {
  constructor(classes, shapes) {
    Object.assign(this, { classes, shapes, bag: [], form: byId("query") });
    this.address = new Address((values) => this.restore(values));
    this.detail = new Detail(classes.labels.vertex, this.address);
    this.search = new Search(classes);
    const open = (row) => this.detail.open(classes, row);
    this.list = new CardList(byId("cards"), byId("more"), classes, open);
    this.plot = new EnrichmentPlot(byId("plot"), classes, open);
    const typed = ({ target }) => this.changed(target.matches(".fields input") ? target.name : null);
    this.form.addEventListener("input", typed);
    byId("sort").addEventListener("input", typed);
    this.form.addEventListener("submit", (event) => event.preventDefault());
    this.form.addEventListener("reset", (event) => {
      event.preventDefault();
      this.ask("finding=any");
    });
    byId("widen").addEventListener("click", () => {
      Object.assign(this.form.elements.finding ?? {}, { value: "any" });
      Object.assign(this.form.elements.parts ?? {}, { value: "" });
      this.changed();
      focusOn(byId("matches"));
    });
    for (const link of document.querySelectorAll("a[data-query]")) {
      link.addEventListener("click", () => this.ask(link.dataset.query));
    }
    byId("matches").after(csvButton("classes", () => classes.table(this.matches)));
    const shortList = () => classes.sorted(null, "significance").filter((row) => classes.leads[row]);
    byId("short-list")?.append(csvButton("short list", () => classes.table(shortList())));
    byId("shape-list")?.append(csvButton("shapes", () => shapes.table(shapes.sorted(null, "significance"))));
    this.enliven(".gallery [data-motif]", classes, (card) => card.dataset.motif);
    if (shapes) this.enliven("[data-shape]", shapes, (card) => card.dataset.shape);
    this.address.start();
  }

  /** The cards that came with the page open too, where it holds their class. */
  enliven(selector, classes, idOf) {
    const list = new CardList(null, null, classes, (row) => this.detail.open(classes, row));
    for (const card of document.querySelectorAll(selector)) {
      const row = classes.motif.indexOf(idOf(card));
      if (row >= 0) list.enliven(card, row);
    }
  }

  restore(values) {
    const before = JSON.stringify(this.view());
    this.fill(values);
    if (!this.matches || JSON.stringify(this.view()) !== before) this.update();
    for (const classes of [this.classes, this.shapes]) {
      const row = classes?.motif.indexOf(values.get(classes.key)) ?? -1;
      if (row >= 0) return this.detail.open(classes, row);
    }
    this.detail.dialog.close();
  }

  /** A value that this page does not offer is passed over. */
  fill(values) {
    const usual = { finding: this.form.dataset.finding, sort: "significance" };
    for (const name of FIELDS) {
      const field = this.form.elements[name];
      if (!field) continue;
      field.value = usual[name] ?? "";
      if (values.has(name)) field.value = values.get(name);
      if (field.selectedIndex < 0) field.value = usual[name] ?? "";
    }
    const codes = values.getAll("label").map((name) => this.classes.vertexCode.get(name));
    this.bag = codes.filter((code) => code !== undefined);
  }

  /** The query as the address has it. */
  view() {
    const view = Object.fromEntries(FIELDS.map((name) => [name, this.form.elements[name]?.value ?? ""]));
    return { ...view, label: this.bag.map((code) => this.classes.labels.vertex[code].name) };
  }

  ask(query) {
    this.fill(new URLSearchParams(query));
    this.changed();
  }

  changed(step = null) {
    const view = this.view();
    this.address.set({ ...view, sort: view.sort === "significance" ? "" : view.sort, at: "motifs" }, step);
    this.update();
  }

  async update() {
    const { classes } = this;
    const request = (this.request = {});
    const query = this.view();
    // No bound of the command fits the p-value that decides this finding.
    if ((this.form.elements.max_p.disabled = query.finding === "labels")) query.max_p = "";
    this.showLabels();
    const rows = classes.sorted(Number(query.size), query.sort);
    const passing = rows.filter(classes.filter(query, this.bag));
    let found = { rows: passing, vertices: [] };
    if (query.text.trim()) {
      byId("matches").textContent = "Searching…";
      byId("matches").ariaBusy = true;
      found = await this.search.among(passing, query.text, () => request === this.request);
      if (request !== this.request) return;
    }
    const matches = (this.matches = found.rows);
    const held = counted(rows.length, "class", "classes") + (query.size ? ` of size ${query.size}` : "");
    const holding = found.vertices.length ? `, with the vertex ${found.vertices.join(" and ")}` : "";
    byId("matches").textContent = `${whole(matches.length)} of ${held}${holding}`;
    byId("matches").ariaBusy = false;
    byId("no-match").hidden = matches.length > 0;
    byId("widen").hidden = !query.parts && ["", "any"].includes(query.finding);
    const bound = Math.min(query.max_p || 1, query.max_fdr || 1);
    byId("low-p").hidden = bound >= Number(byId("low-p").dataset.least);
    this.showCommands(query, matches);
    this.list.show(matches);
    this.plot.show(rows, matches);
  }

  /** A command takes one size, so each size that has a match gets a line. */
  showCommands(query, matches) {
    const sizes = [...new Set(matches.map((row) => this.classes.size[row]))].sort((a, b) => a - b);
    const lines = sizes.map((size) => this.classes.command(query, size));
    byId("command").textContent = lines.join("\n");
    byId("commands").hidden = !lines.length;
    byId("text-note").hidden = !query.text.trim();
  }

  /** The legend, whose chips add a label to the query, and the labels already in it. */
  showLabels() {
    const looks = this.classes.labels.vertex;
    const wanted = plain(this.form.elements.label_filter.value);
    const codes = [...looks.keys()].filter(
      (code) => looks[code].total > 0 && plain(looks[code].name).includes(wanted),
    );
    codes.sort((a, b) => looks[b].total - looks[a].total);
    const button = (code, note, click) =>
      chip(looks[code], "button", { type: "button", click }, html("small", {}, note));
    const add = (code) => () => {
      this.bag.push(code);
      this.changed();
    };
    const remove = (place) => () => {
      this.bag.splice(place, 1);
      this.changed();
      focusOn(byId("bag").lastElementChild ?? byId("legend").firstElementChild);
    };
    const rest = codes.length - MOST_CHIPS;
    if (wanted !== this.legendFilter) {
      this.legendFilter = wanted;
      byId("legend").replaceChildren(
        ...codes.slice(0, MOST_CHIPS).map((code) => button(code, `(${whole(looks[code].total)})`, add(code))),
        rest > 0 ? `and ${whole(rest)} more: type to find them` : "",
      );
    }
    byId("bag").replaceChildren(...this.bag.map((code, place) => button(code, "✕", remove(place))));
  }
}

/** Text as it is compared: case and spaces do not matter. */
const plain = (text) => text.normalize("NFKC").toLowerCase().replace(/\s+/g, "");

/** Finds classes by their ids, labels and names, and by the vertices in their occurrences. */
class Search {
  constructor(classes) {
    this.classes = classes;
  }

  /** The whole text is one term if anything answers to it, and otherwise each word is one. */
  async among(rows, text, isWanted) {
    const network = await pageNetwork();
    this.ids ??= network.ids.map(plain);
    const vertexOf = (term) => (network.ids.includes(term) ? network.ids.indexOf(term) : this.ids.indexOf(plain(term)));
    const isCalled = this.calledBy(text.trim());
    const isKnown = vertexOf(text.trim()) >= 0 || this.classes.motif.some((_, row) => isCalled(row));
    const vertices = [];
    for (const term of isKnown ? [text.trim()] : text.trim().split(/\s+/)) {
      const [called, vertex] = [this.calledBy(term), vertexOf(term)];
      // A vertex's name, such as 12 or AS, is often a part of other words by chance.
      const isLabel = this.classes.labels.vertex.some((look) => plain(look.name) === plain(term));
      if (vertex < 0 || isLabel) rows = rows.filter(called);
      else {
        vertices.push(network.ids[vertex]);
        rows = await this.holding(rows, network, vertex, isWanted);
      }
    }
    return { rows, vertices };
  }

  calledBy(term) {
    const { classes } = this;
    const bare = (name) => plain(name).replace(/[-_]/g, "");
    this.words ??= classes.motif.map((_, row) => ({
      labels: plain(decodeURIComponent(classes.motif[row])),
      name: bare(classes.shapeName(row) ?? ""),
    }));
    const [text, word] = [plain(term), bare(term)];
    const name = Object.hasOwn(classes.synonyms, word) ? classes.synonyms[word] : word;
    return (row) =>
      classes.motif[row].includes(term) ||
      this.words[row].labels.includes(text) ||
      (name !== "" && this.words[row].name.includes(name)) ||
      classes.triad_code[row]?.toLowerCase() === text ||
      classes.mfinder_id[row] === text.replace(/^id/, "");
  }

  async holding(rows, network, vertex, isWanted) {
    const kept = [];
    let pauseAt = performance.now() + 30;
    for (const row of rows) {
      const pattern = this.classes.pattern(row);
      for (const position of pattern.labels.keys()) {
        const listing = new Listing(network, pattern, 1, { vertex, position });
        do {
          listing.advance();
          if (performance.now() < pauseAt) continue;
          await new Promise((resume) => setTimeout(resume));
          if (!isWanted()) return [];
          pauseAt = performance.now() + 30;
        } while (!listing.complete);
        if (!listing.occurrences.size) continue;
        kept.push(row);
        break;
      }
    }
    return kept;
  }
}

unpacked("class-data").then(
  ({ classes, shapes }) => new Explorer(new Classes(classes), shapes && new Classes(shapes)),
  () => (byId("matches").textContent = "This browser cannot unpack the list. Use a newer one."),
);
