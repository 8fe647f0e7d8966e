// One motif, opened: its statistics, its occurrences, and the vertices that take each role.

const LISTING_ROUND = { occurrences: 100_000, steps: 30_000_000 };
const ROWS_SHOWN = { first: 10, atOnce: 2000 };

let networkData;
const pageNetwork = () => (networkData ??= unpacked("network-data"));

class Detail {
  /** `looks` are those of the network's labels. */
  constructor(looks, address) {
    Object.assign(this, { looks, address, dialog: byId("detail") });
    this.dialog.addEventListener("click", (event) => {
      if (event.target === this.dialog) this.dialog.close(); // the backdrop
    });
    this.dialog.addEventListener("close", () => {
      if (!this.dialog.open) address.set({ motif: null, shape: null });
    });
    byId("list-more").addEventListener("click", () => {
      focusOn(byId("listing-status"));
      this.listMore(this.listing);
    });
    const name = (what) => `${this.classes.fileName(this.row)} ${what}`;
    byId("save-svg").addEventListener("click", () => {
      const text = new XMLSerializer().serializeToString(drawPattern(this.pattern, this.classes.labels));
      saveFile(name("drawing"), "svg", "image/svg+xml", text);
    });
    byId("save-card").addEventListener("click", () => saveSvg(name("statistics"), byId("detail-card")));
    const csv = (what, rows) => saveButton("CSV", what, () => this.listing && saveCsv(name(what), rows()));
    byId("examples-title").append(csv("occurrences", () => this.occurrenceRows()));
    byId("involved-title").append(csv("roles", () => this.roleRows()));
    if (!byId("tissue")) return;
    this.tissue = new Tissue(byId("tissue"));
    const common = looks.filter((look) => look.name && look.total).sort((a, b) => b.total - a.total);
    labelKey(byId("label-key"), common.slice(0, 40), [this.tissue]);
    byId("where-title").append(svgButton(() => name("in the network"), byId("where")));
  }

  async open(classes, row) {
    if (this.dialog.open && classes === this.classes && row === this.row) return;
    const pattern = classes.pattern(row);
    Object.assign(this, { classes, row, pattern, listing: null });
    this.address.set({ motif: null, shape: null, [classes.key]: pattern.id });
    byId("detail-title").replaceChildren(...[classes.title(row), classes.badges(row)].flat());
    byId("detail-id").textContent = classes.readable(row);
    byId("detail-drawing").replaceChildren(drawPattern(pattern, classes.labels, true));
    byId("detail-sentence").textContent = classes.sentence(row);
    byId("detail-remarks").replaceChildren(...classes.remarkLines(row));
    byId("detail-facts").replaceChildren(this.statistics(row), facts(this.identity(row)));
    byId("detail-null").replaceChildren(drawNulls(classes, row, 420, 52));
    byId("band-note").hidden = classes.testsOf(row).every((test) => test.histograms.bins[row]);
    this.showSmaller(row);
    for (const id of ["examples", "involved"]) byId(id).replaceChildren();
    if (this.points) this.tissue.show(this.points);
    this.showStatus("Looking for occurrences…", "searching");
    if (!this.dialog.open) this.dialog.showModal();
    this.dialog.scrollTop = 0;
    focusOn(byId("detail-title"));

    this.network = await pageNetwork();
    if (this.pattern !== pattern) return;
    const searched = classes.key === "shape" ? (this.bare ??= withoutLabels(this.network)) : this.network;
    this.listing = new Listing(searched, pattern, classes.estimated[row] ? Infinity : classes.counts[row]);
    await this.listMore(this.listing);
  }

  /** A column for each test, and a row for each statistic that the run has. */
  statistics(row) {
    const { counts, p_under, q_value } = this.classes;
    const tests = this.classes.testsOf(row);
    const cell = (test, column) => (!column ? "" : this.classes.isFixed(test, row) ? "–" : number(column[row]));
    const of = (name) => tests.map((test) => cell(test, test[name]));
    const ofFirst = (column) => tests.map((test, place) => cell(test, !place && column));
    const rows = [
      ["mean ± sd", ...tests.map(({ mean, sd }) => `${number(mean[row])} ± ${number(sd[row])}`)],
      ["count / mean", ...tests.map(({ mean }) => number(mean[row] ? counts[row] / mean[row] : null))],
      ["z-score", ...of("z")],
      ["FDR of an excess", ...of("fdr")],
      ["FDR of a lack", ...of("fdr_under")],
      ["p", ...of("p")],
      ["p, family-wise", ...of("p_family")],
      ["p of a lack", ...ofFirst(p_under)],
      ["q", ...ofFirst(q_value)],
    ];
    return table(
      ["", ...tests.map((test) => test.name)],
      rows.filter((cells) => cells[1]),
    );
  }

  identity(row) {
    const { classes } = this;
    const error = classes.estimated[row] ? ` ± ${number(classes.count_se[row])}` : "";
    const stated = (name) => (classes[name]?.[row] ?? null) !== null && number(classes[name][row]);
    return [
      [classes.estimated[row] ? "estimate ± s.e." : "count", classes.countText(row) + error],
      ["vertices in them", stated("vertex_count")],
      ["intensity", stated("intensity")],
      ["with shuffled weights", stated("intensity_mean")],
      ["FDR of the intensity", stated("intensity_fdr")],
      ["mfinder id", classes.mfinder_id[row]],
      ["triad", classes.triad_code[row]],
    ].filter(([, value]) => value);
  }

  showSmaller(row) {
    const { classes } = this;
    const button = (smaller) =>
      html(
        "button",
        { type: "button", title: classes.sentence(smaller), click: () => this.open(classes, smaller) },
        drawPattern(classes.pattern(smaller), classes.labels),
      );
    byId("smaller").replaceChildren(...classes.smaller(row).map(button));
    byId("smaller").parentElement.hidden = !classes.smaller(row).length;
  }

  showTissue(listing) {
    const [colours, names] = ["colour", "name"].map((key) => this.looks.map((look) => look[key]));
    this.points ??= { ...this.network, colours, names };
    this.tissue.show(this.points, marksOf([...listing.occurrences.values()], this.pattern.edges));
    byId("marked").textContent = `${whole(this.tissue.marked.size)} of ${whole(this.network.ids.length)}`;
  }

  /** One more round of work, which ends early if the reader moves on. */
  async listMore(listing) {
    this.showStatus("Looking for occurrences…", "searching");
    const enough = listing.occurrences.size + LISTING_ROUND.occurrences;
    const tired = listing.steps + LISTING_ROUND.steps;
    while (!listing.complete && listing.occurrences.size < enough && listing.steps < tired) {
      listing.advance();
      await new Promise((resume) => setTimeout(resume));
      if (this.listing !== listing || !this.dialog.open) return;
    }
    this.showOccurrences(listing);
    if (this.tissue) this.showTissue(listing);
    const found = listing.occurrences.size;
    if (found === listing.expected || (listing.complete && this.network.whole)) {
      this.showStatus(`From the complete listing: ${counted(found, "occurrence")}.`, "complete");
    } else {
      this.showStatus(this.capNotice(found), "capped");
      byId("list-more").hidden = listing.complete;
    }
  }

  showStatus(text, state) {
    byId("listing-status").textContent = text;
    byId("list-more").hidden = true;
    this.dialog.dataset.listing = state;
  }

  capNotice(found) {
    const held = `${whole(this.network.ids.length)} ${this.network.part} vertices`;
    return [
      `From a capped listing: ${whole(found)} of ${this.classes.countText(this.row)} occurrences.`,
      this.network.whole ? "" : `The page holds only the ${held}.`,
      "The listing begins at the best-connected vertices, so it is not a fair sample.",
      "A query with “roles: true” counts every vertex exactly.",
    ].join(" ");
  }

  showOccurrences(listing) {
    const { ids, labels } = this.network;
    const name = (vertex) => html("bdi", {}, ids[vertex]);
    const labelled = (look) => (look.name ? [chip(look)] : []);
    const disc = (position) => html("span", { class: "position" }, position);
    const headings = this.pattern.labels.map((code, position) => [
      disc(position),
      ...labelled(this.classes.labels.vertex[code]),
    ]);
    const { size } = listing.occurrences;
    const examples = (most) => listing.examples(most).map((vertices) => vertices.map(name));
    showRows(byId("examples"), headings, examples, size, "occurrence");
    const roles = listing.roles();
    const involved = (most) =>
      roles.vertices.slice(0, most).map(({ vertex, total, byRole }) => [
        name(vertex),
        labelled(this.looks[labels[vertex]]),
        [html("meter", { max: size, value: total }), whole(total)],
        ...(byRole.length > 1 ? byRole.map((times) => (times ? whole(times) : "")) : []),
      ]);
    const places = roles.orbits.length > 1 ? roles.orbits.map((orbit) => ["as ", ...orbit.map(disc)]) : [];
    const columns = ["vertex", "", "occurrences", ...places];
    showRows(byId("involved"), columns, involved, roles.vertices.length, "vertex", "vertices");
  }

  occurrenceRows() {
    const { pattern, network, listing } = this;
    const names = pattern.labels.map((code, position) => `${position} ${pattern.looks[code].name}`.trim());
    const rows = listing.examples(Infinity).map((vertices) => [pattern.id, ...vertices.map((v) => network.ids[v])]);
    return [["motif", ...names], ...rows];
  }

  roleRows() {
    const { ids, labels } = this.network;
    const { orbits, vertices } = this.listing.roles();
    const names = orbits.map((orbit) => `as ${orbit.join(" or ")}`);
    const rows = vertices.map(({ vertex, total, byRole }) => [ids[vertex], this.looks[labels[vertex]].name, total, ...byRole]);
    return [["vertex", "label", "occurrences", ...names], ...rows];
  }
}

/** A table of `rowsOf(most)` that says how many of `total` it shows, and shows more on request. */
function showRows(place, headings, rowsOf, total, ...noun) {
  const show = (most) => {
    const rows = rowsOf(most);
    const click = () => {
      show(most + ROWS_SHOWN.atOnce);
      focusOn(place.querySelector("button") ?? place.firstChild, { preventScroll: true });
    };
    const words = total - most > ROWS_SHOWN.atOnce ? `Show ${whole(ROWS_SHOWN.atOnce)} more` : "Show all";
    const button = total > most ? html("button", { type: "button", class: "quiet", click }, words) : [];
    const shown = html("p", { class: "hint" }, `${whole(rows.length)} of ${counted(total, ...noun)}`, button);
    place.replaceChildren(shown, html("div", { class: "rows" }, table(headings, rows)));
  };
  show(ROWS_SHOWN.first);
}

/** The network in which a shape is listed. A link's type says only which ways it points. */
function withoutLabels(network) {
  const ways = network.outward.map((arc, type) => (arc ? 1 : 0) + (network.inward[type] ? 2 : 0));
  return {
    ...network,
    each: false,
    labels: network.labels.map(() => 0),
    label_shares: [1],
    types: network.types.map((type) => ways[type]),
    outward: [0, 1, 0, 1],
    inward: [0, 0, 1, 1],
  };
}
