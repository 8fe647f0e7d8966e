// The classes that the page holds, and the query over them.

const SORT_KEYS = {
  significance: (classes, row) => classes.rank[row],
  enrichment: (classes, row) => -Math.min(...classes.testsOf(row).map((test) => test.enrichment[row])),
  count: (classes, row) => -classes.counts[row],
  depletion: (classes, row) => classes.p_under[row] + 1e-12 * classes.tests[0].enrichment[row],
  intensity: (classes, row) => -(classes.intensity[row] / classes.intensity_mean[row] || 0),
};

class Classes {
  /**
   * The columns of page_data.py, of motifs or of shapes, as `key` says. `tests` has the statistics
   * against each kind of random network, the null model first.
   */
  constructor(columns) {
    Object.assign(this, columns);
    const { labels } = this;
    this.counts = Float64Array.from(this.count, Number);
    for (const test of this.tests) {
      test.enrichment = this.counts.map((n, row) => Math.log2((n + 1) / (test.mean[row] + 1)));
    }
    this.vertexCode = new Map(labels.vertex.map((label, code) => [label.name, code]));
    this.edgeCode = new Map(labels.edge.map((label, code) => [label.name, code]));
    this.vertexLabels = this.motif.map((_, row) => this.parseLabels(row));
    this.orders = new Map();
    this.builtOn = new Map();
    for (const row of this.sorted(null, "significance")) {
      if (this.kind(row) !== "motif" || this.beyond_parts?.[row]) continue;
      for (const smaller of this.smaller(row)) {
        if (!this.builtOn.has(smaller)) this.builtOn.set(smaller, []);
        this.builtOn.get(smaller).push(row);
      }
    }
  }

  kind(row) {
    return this.finding?.[row] ?? "none";
  }

  /** The motifs of the next smaller size that a finding contains. */
  smaller(row) {
    return this.builds_on[row] ?? [];
  }

  /** The motifs that contain this one and are not shown to go beyond their parts, the strongest first. */
  larger(row) {
    return this.builtOn.get(row) ?? [];
  }

  // Ids look like "A,A,B:0-1,0-2" or "0>1(label),1>2", with reserved characters %-escaped.
  parseLabels(row) {
    const [head, edges] = this.motif[row].split(":");
    const names = edges ? head.split(",") : Array(this.size[row]).fill("");
    return names.map((name) => this.vertexCode.get(decodeURIComponent(name)));
  }

  pattern(row) {
    const text = this.motif[row].split(":").at(-1);
    const found = [...text.matchAll(/(\d+)([->])(\d+)(?:\(([^()]*)\))?/g)];
    const edges = found.map(([, source, , target, label = ""]) => ({
      source: Number(source),
      target: Number(target),
      label: this.edgeCode.get(decodeURIComponent(label)),
    }));
    return {
      id: this.motif[row],
      name: this.readable(row),
      labels: this.vertexLabels[row],
      edges,
      directed: found[0][2] === ">",
      points: this.layouts[this.layout[row]],
      twoRows: this.two_rows,
      looks: this.labels.vertex,
    };
  }

  /** The rows of one size (null for all) in one order. Sorted once, so that a query is a single pass. */
  sorted(size, sort) {
    const name = `${size} ${sort}`;
    if (!this.orders.has(name)) {
      const keys = this.counts.map((_, row) => SORT_KEYS[sort](this, row));
      const rows = [...keys.keys()].filter((row) => !size || this.size[row] === size);
      this.orders.set(
        name,
        rows.sort((a, b) => keys[a] - keys[b]),
      );
    }
    return this.orders.get(name);
  }

  testsOf(row) {
    return this.tests.filter((test) => test.mean[row] !== null);
  }

  isFixed(test, row) {
    return test.sd[row] === 0 && test.mean[row] === this.counts[row];
  }

  /** What the form's `finding` and `parts` ask of the classes of one size, in a query's terms. */
  verdicts({ finding, parts }, size) {
    const beyond = { beyond: true, within: false }[parts];
    if (finding !== "short") return { finding: finding === "any" ? "" : finding, beyond };
    if (!this.judged_sizes.includes(size)) return { finding: "motif", beyond };
    return { finding: this.wiring_given ? "" : "motif", beyond: true, isEmpty: beyond === false };
  }

  /** The test of a row against a query, but for its size and text. index/selection.py does the same. */
  filter(query, bag) {
    const ofSize = new Map([...new Set(this.size)].map((size) => [size, this.verdicts(query, size)]));
    const p = query.finding === "avoided" ? this.p_under : this.tests[0].p;
    const columns = new Map(this.numbers());
    const passesRates = (row, beyond) => {
      const names = beyond && this.kind(row) === "none" ? [] : this.deciding[this.kind(row)];
      const rates = [...names, ...(beyond ? ["parts_fdr"] : [])].map((name) => columns.get(name)?.[row]);
      return !rates.some((rate) => rate > Number(query.max_fdr));
    };
    return (row) => {
      const { finding, beyond, isEmpty } = ofSize.get(this.size[row]);
      return (
        !isEmpty &&
        (!finding || this.kind(row) === finding) &&
        (beyond === undefined || this.beyond_parts[row] === beyond) &&
        this.counts[row] >= Number(query.min_count) &&
        (!query.max_p || p[row] <= Number(query.max_p)) &&
        (!query.max_fdr || passesRates(row, beyond)) &&
        this.holds(this.vertexLabels[row], bag)
      );
    };
  }

  /** The command that gives the rows of one size that pass `filter`. */
  command(query, size) {
    const quoted = (text) => (/^[\w+.:/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
    const { finding, beyond } = this.verdicts(query, size);
    const words = ["motiflow query . --size", size];
    // After a space, a label that begins with a dash would be taken for a flag.
    if (query.label.some((name) => name.startsWith("-"))) {
      words.push(...query.label.map((name) => `--labels=${quoted(name)}`));
    } else if (query.label.length) words.push("--labels", ...query.label.map(quoted));
    if (finding) words.push("--finding", finding);
    if (beyond !== undefined) words.push(beyond ? "--beyond-parts" : "--no-beyond-parts");
    if (query.min_count > 0) words.push("--min-count", Math.ceil(query.min_count));
    if (query.max_p) words.push(finding === "avoided" ? "--max-p-under" : "--max-p", Math.min(query.max_p, 1));
    if (query.max_fdr) words.push("--max-finding-fdr", Math.min(query.max_fdr, 1));
    return words.join(" ");
  }

  /** The columns of all tests, under their names in motifs.parquet. */
  numbers() {
    return this.tests.flatMap((test) => Object.entries(test.columns).map(([key, name]) => [name, test[key]]));
  }

  /** Headings and rows, for a spreadsheet. */
  table(rows) {
    const own = (...names) => names.filter((name) => this[name]).map((name) => [name, this[name]]);
    const names = (row) => this.vertexLabels[row].map((code) => this.labels.vertex[code].name);
    const each = (value) => Object.fromEntries(rows.map((row) => [row, value(row)]));
    const columns = [
      ...own("motif", "size", "shape_name", "triad_code"),
      ["labels", each((row) => (names(row).some(Boolean) ? names(row).join(", ") : ""))],
      ["count", each((row) => BigInt(this.count[row]))],
      ...own("estimated", "count_se", "finding", "beyond_parts"),
      ...this.numbers(),
      ...own("p_under", "q_value", "vertex_count", "top_vertex", "top_vertex_share"),
      ...own("intensity", "intensity_mean", "intensity_p", "intensity_fdr"),
    ];
    return [columns.map(([name]) => name), ...rows.map((row) => columns.map(([, values]) => values[row]))];
  }

  /** Whether each label of the bag can have a vertex of its own, among those that have it. */
  holds(codes, bag, depth = 0, taken = 0) {
    if (depth === bag.length) return true;
    return codes.some(
      (code, vertex) =>
        !(taken & (1 << vertex)) &&
        this.labels.vertex[code].has.includes(bag[depth]) &&
        this.holds(codes, bag, depth + 1, taken | (1 << vertex)),
    );
  }

  readable(row) {
    return this.readable_ids[row] ?? this.motif[row];
  }

  fileName(row) {
    const { labels, edges } = this.pattern(row);
    const looks = [...labels.map((code) => this.labels.vertex[code]), ...edges.map((e) => this.labels.edge[e.label])];
    return [this.title(row), ...looks.map((look) => look.name)].join(" ");
  }

  badges(row) {
    const beyond = this.beyond_parts?.[row] ? html("span", { class: "badge beyond" }, "beyond its parts") : [];
    const word = this.key === "shape" && this.kind(row) === "motif" ? "in excess" : undefined;
    return [badge(this.kind(row), word), beyond].flat();
  }

  remarkLines(row) {
    return (this.remarks[row] ?? []).map((text) => html("p", { class: "remark" }, html("bdi", {}, text)));
  }

  shapeName(row) {
    if (this.shape_name[row] === "edge" && this.motif[row].includes(":")) return "pair";
    return this.shape_name[row] ?? this.triad_titles[this.triad_code[row]];
  }

  title(row) {
    const edges = this.pattern(row).edges.length;
    return this.shapeName(row) ?? `${this.size[row]}-vertex, ${edges}-edge shape`;
  }

  countText(row) {
    return (this.estimated[row] ? "≈ " : "") + whole(this.count[row]);
  }

  /** As `Summary.sentence` in findings.py. */
  sentence(row) {
    const times = this.counts[row] === 1 ? "once" : `${whole(this.count[row])} times`;
    const expected = this.testsOf(row).map(
      (test) => `${this.isFixed(test, row) ? "cannot vary" : meanText(test.mean[row])} ${test.phrase}`,
    );
    return [this.estimated[row] ? `about ${times}` : times, ...expected].join("; ");
  }

  /** The one number that says how far a test supports the excess, or the lack. */
  evidence(test, row) {
    if (this.isFixed(test, row)) return "cannot vary";
    const rarer = this.counts[row] < test.mean[row] && test.look !== "parts"; // which tests no lack
    const [excess, lack] = test.fdr ? [test.fdr, test.fdr_under] : [test.p, this.p_under];
    return `${test.fdr ? "FDR" : "p"}${rarer ? " of a lack" : ""} ${number((rarer ? lack : excess)[row])}`;
  }
}
