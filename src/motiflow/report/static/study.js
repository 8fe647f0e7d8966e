// A study's page: a card for each motif, the heat map, and two tissues side by side.

const CARDS_AT_ONCE = 12;
const MOST_MARKED = 500_000;
const FILTERS = ["adjusted", "higher", "label", "size"];

class StudyPage {
  constructor(study) {
    const cards = [...byId("cards").querySelectorAll(".card")];
    Object.assign(this, { study, cards, address: new Address((view) => this.show(view)) });
    byId("filters").addEventListener("change", () => {
      this.change({ ...Object.fromEntries(new FormData(byId("filters"))), cards: null });
    });
    byId("more").addEventListener("click", () => {
      const next = this.chosen[this.most];
      this.change({ cards: this.most + 3 * CARDS_AT_ONCE });
      focusOn(cards[study.motifs.indexOf(next)]);
    });
    const names = study.samples.map(({ name }) => name);
    byId("shown").after(
      csvButton("motifs", () => [study.columns, ...this.chosen.map((motif) => motif.cells)]),
    );
    byId("heat-tools").append(
      csvButton("scores", () => [["motif", ...names], ...this.chosen.map((m) => [m.motif, ...m.scores])]),
      svgButton("heat map", byId("heat-map")),
    );
    if (byId("tissues")) this.prepareTissues();
    this.address.start();
    new ResizeObserver(() => requestAnimationFrame(() => this.drawHeat(false))).observe(byId("heat-map"));
  }

  change(keys) {
    this.address.set(keys);
    // A page inside another may have no address, so the view is not read back from there.
    const view = new URLSearchParams(this.view);
    for (const [key, value] of Object.entries(keys)) view.set(key, value ?? "");
    this.show(view);
  }

  show(view) {
    this.view = view;
    const [adjusted, higher, label, size] = FILTERS.map((name) => {
      const field = byId("filters").elements[name];
      field.value = view.get(name) ?? "";
      if (field.selectedIndex < 0) field.value = "";
      return field.value;
    });
    this.chosen = this.study.motifs.filter(
      (motif) =>
        (!adjusted || motif.survives === (adjusted === "survives")) &&
        (!higher || motif.direction === Number(higher)) &&
        (!label || motif.labels.includes(label)) &&
        (!size || motif.size === Number(size)),
    );
    this.most = Math.max(Number(view.get("cards")) || 0, CARDS_AT_ONCE);
    const shown = new Set(this.chosen.slice(0, this.most));
    this.study.motifs.forEach((motif, place) => {
      const [card, dots] = [this.cards[place], this.cards[place].querySelector(".dots")];
      card.hidden = !shown.has(motif);
      if (card.hidden || dots.firstChild) return;
      dots.append(...motif.charts.map((chart) => drawChart(chart, this.mark.bind(this, motif))));
    });
    for (const heading of byId("cards").querySelectorAll("h3")) {
      heading.hidden = ![...shown].some((motif) => `${motif.survives}` === heading.dataset.survives);
    }
    byId("more").hidden = this.chosen.length <= this.most;
    byId("shown").textContent = `Showing ${shown.size} of ${counted(this.chosen.length, "class", "classes")}.`;
    this.drawHeat(true);
    if (this.views) this.showTissues(view);
  }

  drawHeat(anew) {
    const width = byId("heat-map").clientWidth;
    if (!anew && width === this.heatWidth) return;
    this.heatWidth = width;
    const rows = this.chosen.slice(0, HEAT.rows);
    rows.sort((a, b) => b.survives - a.survives || a.direction - b.direction);
    byId("heat-map").replaceChildren(drawHeatMap(this.study, rows, width, this.mark.bind(this)));
  }

  /** A shape that stands for one motif in one sample. */
  mark(motif, sample, tag, attributes) {
    const { name, title } = this.study.samples[sample];
    const score = motif.shown[sample];
    const told = score === null ? "No score" : `Score: ${number(score)} ${this.study.unit}`;
    const tip = `${title}. ${told}. ${countText(motif, sample)}`;
    const click = () => byId(`tissue-${sample}`) && this.openTissues(motif, sample);
    return svg(tag, { ...attributes, "data-sample": name, click }, svg("title", {}, tip));
  }

  prepareTissues() {
    const { motifs, labels, samples } = this.study;
    const choice = byId("marked-motif");
    choice.append(...motifs.map(({ motif, title }) => html("option", { value: motif }, title)));
    choice.addEventListener("change", () => this.change({ motif: choice.value }));
    this.cards.forEach((card, place) => {
      card.querySelector(".quiet").addEventListener("click", () => this.openTissues(motifs[place]));
    });
    this.views = [...document.querySelectorAll(".view")].map((panel, side) => {
      const view = new TissueView(panel, this.study);
      const choose = () => this.change({ [SIDES[side]]: samples[view.choice.value].name });
      view.choice.addEventListener("change", choose);
      return view;
    });
    labelKey(byId("label-key"), labels.slice(0, 40), this.views.map((view) => view.tissue));
    const name = () => `${this.views[0].motif.title} on the tissues`;
    byId("tissue-tools").append(svgButton(name, byId("tissue-picture")));
  }

  /** A `sample` takes the place of the typical one of its own band. */
  openTissues(motif, sample) {
    const keys = { motif: motif.motif, left: null, right: null, at: "tissues" };
    if (sample !== undefined) {
      const [, , band] = this.study.bands.find(([, , members]) => members.includes(sample));
      keys[band.includes(motif.typical[0]?.[0]) ? "left" : "right"] = this.study.samples[sample].name;
    }
    this.change(keys);
    goTo(byId("tissues"));
  }

  showTissues(view) {
    const { motifs, samples } = this.study;
    const motif = motifs.find((each) => each.motif === view.get("motif")) ?? motifs[0];
    byId("marked-motif").value = motif.motif;
    this.views.forEach((panel, side) => {
      const named = samples.findIndex(({ name }) => name === view.get(SIDES[side]));
      const [sample, why] = motif.typical[side] ?? [Number(panel.choice.options[0].value), "as the first"];
      if (byId(`tissue-${named}`) && named !== sample) panel.show(motif, named, "by you");
      else panel.show(motif, sample, why);
    });
  }
}

const SIDES = ["left", "right"];

class TissueView {
  constructor(panel, study) {
    const [choice, status] = ["select", ".hint"].map((part) => panel.querySelector(part));
    Object.assign(this, { panel, study, choice, status });
    this.tissue = new Tissue(panel.querySelector("canvas"));
    study.samples.forEach(({ title }, value) => {
      if (byId(`tissue-${value}`)) choice.append(html("option", { value }, title));
    });
  }

  async show(motif, sample, why) {
    if (motif === this.motif && sample === this.wanted) return;
    const request = (this.request = {});
    Object.assign(this, { motif, wanted: sample });
    this.choice.value = sample;
    this.status.textContent = "Looking for occurrences…";
    delete this.panel.dataset.found;
    if (sample !== this.sample) {
      const network = unpackNetwork(await unpacked(`tissue-${sample}`), this.study.labels);
      if (request !== this.request) return;
      Object.assign(this, { sample, network });
    }
    const found = [];
    if (motif.counts[sample]) {
      const listing = new Listing(this.network, patternIn(this.network, motif), Infinity);
      while (!listing.complete && listing.occurrences.size < MOST_MARKED) {
        listing.advance();
        await new Promise((resume) => setTimeout(resume));
        if (request !== this.request) return;
      }
      for (const vertices of listing.occurrences.values()) found.push(vertices);
    }
    this.tissue.show(this.network, marksOf(found, motif.edges));
    const part = found.length < motif.counts[sample] ? ` Only ${whole(found.length)} are marked.` : "";
    const marked = `${whole(this.tissue.marked.size)} of ${counted(this.network.x.length, "point")}`;
    this.status.replaceChildren(
      html("b", {}, `${this.study.samples[sample].title}: `),
      `${countText(motif, sample)}${part} They take in ${marked}. Chosen ${why}.`,
    );
    this.panel.dataset.found = found.length;
  }
}

/** As `count_text` in study.py. */
function countText(motif, sample) {
  const [count, expected] = [motif.counts[sample], motif.expected[sample]];
  const ratio = expected ? `, ${meanText(count / expected)} times chance` : "";
  return `${counted(count, "occurrence")} where ${meanText(expected)} are expected${ratio}.`;
}

/** From `_tissue` in study_page.py to what `Listing` and `Tissue` take. */
function unpackNetwork(data, labels) {
  const summed = (steps, sum = 0) => steps.map((step) => (sum += step));
  const around = data.labels.map(() => []);
  let link = 0;
  data.later_links.forEach((count, vertex) => {
    for (let other = vertex; count--; link++) {
      other += data.link_steps[link];
      const type = data.link_types?.[link] ?? 1;
      around[vertex].push(other, type);
      around[other].push(vertex, data.reverse[type]);
    }
  });
  const ends = around.flat();
  const totals = data.label_names.map(() => 0);
  for (const label of data.labels) totals[label]++;
  const colourOf = new Map(labels.map(({ name, colour }) => [name, colour]));
  return {
    ...data,
    x: summed(data.x_steps),
    y: summed(data.y_steps),
    colours: data.label_names.map((name) => colourOf.get(name)),
    names: data.label_names,
    label_shares: totals.map((total) => total / data.labels.length),
    offsets: summed([0, ...around.map((each) => each.length / 2)]),
    neighbours: ends.filter((_, place) => place % 2 === 0),
    types: ends.filter((_, place) => place % 2 === 1),
    whole: false, // as its vertices are not in the order of their degrees
  };
}

/** The motif in the codes of one sample's labels. */
function patternIn(network, { labels, edges, directed }) {
  return {
    directed,
    looks: network.label_names,
    labels: labels.map((label) => network.label_names.indexOf(label)),
    edges: edges.map((edge) => ({ ...edge, label: network.edge_label_names.indexOf(edge.label) })),
  };
}

if (byId("cards")) unpacked("study-data").then((study) => new StudyPage(study));
