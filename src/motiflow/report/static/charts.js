// The null distributions of one class, and the plot of every class's enrichment.

/** For each test, the random networks' counts as bars, on one axis with the observed count. */
function drawNulls(classes, row, width, laneHeight) {
  const lanes = classes.testsOf(row).map((test) => ({ test, bars: nullBars(test, row) }));
  const count = classes.counts[row];
  const low = Math.min(count - 0.5, ...lanes.map(({ bars }) => bars[0].from));
  const high = Math.max(count + 0.5, ...lanes.map(({ bars }) => bars.at(-1).to));
  const x = (value) => 5 + ((value - low) / (high - low)) * (width - 10);
  const text = (words, anchor, y) =>
    svg("text", { x: anchor === "end" ? width : 0, y, "text-anchor": anchor }, words);
  const drawLane = ({ test, bars }, place) => {
    const [top, floor] = [place * laneHeight + 16, (place + 1) * laneHeight];
    const tallest = Math.max(1, ...bars.map((bar) => bar.replicates));
    const drawBar = ({ from, to, replicates }) => {
      const height = (replicates / tallest) * (floor - top);
      const wide = Math.max(1.5, x(to) - x(from) - 0.6);
      return svg("rect", { class: "bar", x: x(from), y: floor - height, width: wide, height });
    };
    return svg(
      "g",
      { class: test.look },
      text(test.name, "start", top - 4),
      text(classes.evidence(test, row), "end", top - 4),
      bars.map(drawBar),
      svg("path", { class: "floor", d: `M0 ${floor}H${width}` }),
      svg("path", { class: "observed", d: `M${x(count)} ${floor}V${top + 3}` }),
      svg("circle", { class: "observed", cx: x(count), cy: top + 3, r: 2.2 }),
    );
  };
  const height = lanes.length * laneHeight + 13;
  return svg(
    "svg",
    { class: "null", viewBox: `0 0 ${width} ${height}`, role: "img" },
    svg("title", {}, classes.sentence(row)),
    lanes.map(drawLane),
    text(whole(Math.ceil(low)), "start", height - 2),
    text(whole(Math.floor(high)), "end", height - 2),
  );
}

/** A histogram, or the mean ± sd as one band where the page holds none. */
function nullBars({ histograms, mean, sd }, row) {
  const { low, high, width, bins } = histograms;
  if (!bins[row]) {
    return [{ from: Math.max(0, mean[row] - sd[row]), to: mean[row] + sd[row], replicates: 0.3 }];
  }
  const edge = (bin) => Math.min(low[row] + bin * width[row], high[row] + 1) - 0.5;
  const bars = bins[row].map((replicates, bin) => ({
    from: edge(bin),
    to: edge(bin + 1),
    replicates,
  }));
  return bars.filter((bar) => bar.replicates > 0);
}

/**
 * One test's enrichment against the other's, or against the count where there is one test.
 * On a canvas, because 100,000 points would be too many elements.
 */
class EnrichmentPlot {
  constructor(canvas, classes, open) {
    Object.assign(this, { canvas, classes, rows: [], matches: [] });
    const [first, second] = classes.tests.filter((test) => test.look !== "parts").map((test) => ({
      values: test.enrichment,
      title: `against ${test.name}`,
      isRatio: true,
      tick: (power) => `${power < 0 ? "÷" : "×"}${compact(2 ** Math.abs(power))}`,
    }));
    this.up = first;
    this.across = second ?? {
      values: classes.counts.map((count) => Math.log10(Math.max(count, 1))),
      title: "count",
      tick: (power) => compact(10 ** power),
    };
    canvas.addEventListener("mousemove", (event) => {
      const row = this.nearest(event);
      canvas.style.cursor = row === undefined ? "" : "pointer";
      canvas.title = row === undefined ? "" : `${classes.readable(row)}\n${classes.sentence(row)}`;
    });
    canvas.addEventListener("click", (event) => {
      const row = this.nearest(event);
      if (row !== undefined) open(row);
    });
    this.paint = painted(canvas, (...surface) => this.draw(...surface));
  }

  show(rows, matches) {
    Object.assign(this, { rows, matches });
    this.paint();
  }

  draw(pen, width, height) {
    const { classes } = this;
    this.drawAxes(pen, width, height);
    this.drawPoints(pen, this.rows, "left-out");
    for (const kind of ["none", "shape", "labels", "avoided", "motif"]) {
      const ofKind = this.matches.filter((row) => classes.kind(row) === kind);
      this.drawPoints(pen, ofKind, classes.finding ? kind : "accent");
    }
  }

  drawAxes(pen, width, height) {
    const [across, up] = [this.across, this.up].map(({ values, isRatio }) => {
      const low = this.rows.reduce((m, row) => Math.min(m, values[row]), isRatio ? -1 : 0);
      const high = this.rows.reduce((m, row) => Math.max(m, values[row]), 1);
      const step = Math.ceil((high - low) / 6);
      const ticks = [];
      for (let at = Math.ceil(low / step) * step; at <= high; at += step) ticks.push(at);
      return { share: (value) => (value - low) / (high - low), ticks };
    });
    this.x = (value) => 58 + across.share(value) * (width - 72);
    this.y = (value) => height - 42 - up.share(value) * (height - 52);
    const [ink, faint] = ["muted", "line"].map((name) => cssColour(name, this.canvas));
    for (const at of up.ticks) {
      pen.line(52, this.y(at), width - 4, this.y(at), at ? faint : ink, 0.6);
      pen.text(this.up.tick(at), 48, this.y(at) + 4, ink, "end");
    }
    for (const at of across.ticks) {
      pen.line(this.x(at), 6, this.x(at), height - 36, at || !this.across.isRatio ? faint : ink, 0.6);
      pen.text(this.across.tick(at), this.x(at), height - 22, ink, "middle");
    }
    pen.text(this.across.title, width / 2 + 22, height - 4, ink, "middle");
    pen.text(this.up.title, 11, height / 2 - 16, ink, "middle", -90);
  }

  /** One point for each pixel is enough. */
  drawPoints(pen, rows, colourName) {
    const [radius, colour] = [this.rows.length > 2000 ? 1.3 : 2.6, cssColour(colourName, this.canvas)];
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const taken = new Uint8Array(width * height);
    for (const row of rows) {
      const [x, y] = this.place(row);
      const pixel = (y | 0) * width + (x | 0);
      if (!taken[pixel]) pen.dot(x, y, radius, colour);
      taken[pixel] = 1;
    }
  }

  place(row) {
    return [this.x(this.across.values[row]), this.y(this.up.values[row])];
  }

  nearest({ offsetX, offsetY }) {
    let [best, least] = [undefined, 8 ** 2];
    for (const row of this.matches) {
      const [x, y] = this.place(row);
      const distance = (x - offsetX) ** 2 + (y - offsetY) ** 2;
      if (distance < least) [best, least] = [row, distance];
    }
    return best;
  }
}
