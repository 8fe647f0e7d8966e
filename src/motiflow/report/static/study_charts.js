// A study's drawings: a motif's chart, from `Chart` in study_charts.py, and the heat map.

const CHART = { width: 270, height: 124, left: 46, right: 8, top: 6, line: 12, letters: 44, manyDots: 100 };
const HEAT = { rows: 30, height: 17, top: 26, gap: 6, letter: 6.2, limit: 2.5, narrow: 640 };
const NO_SCORE = "#8c8c8c";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const cut = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);
const inLines = (text) => text.match(new RegExp(`\\S.{0,${CHART.letters - 1}}(?=\\s|$)|\\S+`, "gu")) ?? [];

/** `mark(sample, tag, attributes)` makes a dot. */
function drawChart([across, up, lines, dots, key], mark) {
  const [[xTitle, xLow, xHigh, xTicks], [yTitle, yLow, yHigh, yTicks]] = [across, up];
  const [floor, right] = [CHART.top + CHART.height, CHART.width - CHART.right];
  const x = (at) => CHART.left + ((at - xLow) / (xHigh - xLow)) * (right - CHART.left);
  const y = (at) => floor - ((at - yLow) / (yHigh - yLow)) * CHART.height;
  const text = (words, x, y, anchor, look = { class: "scale" }) =>
    svg("text", { x, y, "text-anchor": anchor, ...look }, words);
  const rule = (points) => svg("path", { class: "axis", d: `M${points}` });
  const below = (line) => floor + 3 + CHART.line * (line + 1);
  let used = Math.max(0, ...xTicks.map(([, words]) => words.split("\n").length));
  const parts = [
    rule(`${CHART.left},${CHART.top}V${floor}H${right}`),
    text(yTitle, -CHART.top - CHART.height / 2, 10, "middle", { transform: "rotate(-90)" }),
    ...yTicks.flatMap(([at, words]) => [
      rule(`${CHART.left},${y(at)}h-3`),
      text(words, CHART.left - 5, y(at) + 3, "end"),
    ]),
    ...xTicks.flatMap(([at, words]) => [
      rule(`${x(at)},${floor}v3`),
      ...words.split("\n").map((line, place) => text(line, x(at), below(place), "middle")),
    ]),
    ...inLines(xTitle).map((line) => text(line, CHART.width / 2 + 10, below(used++), "middle", {})),
    ...key.flatMap(([words, fill]) => [
      svg("rect", { x: CHART.left, y: below(used) - 7, width: 8, height: 8, rx: 4, fill }),
      text(cut(words, CHART.letters - 6), CHART.left + 12, below(used++), "start"),
    ]),
  ];
  const paths = lines.map(([xs, ys, look]) => {
    const points = xs.map((at, place) => `${x(at)},${y(ys[place])}`).join(" ");
    return svg("polyline", { points, ...(look.startsWith("#") ? { stroke: look } : { class: look }) });
  });
  const r = dots.length < CHART.manyDots ? 3.5 : 2;
  const circles = dots.map(([at, score, sample, fill]) =>
    mark(sample, "circle", { cx: x(at), cy: y(score), r, fill, opacity: 0.8 }),
  );
  const fits = paths.filter((path) => path.classList.contains("fit"));
  const frame = { viewBox: `0 0 ${CHART.width} ${below(used - 1) + 5}`, role: "img" };
  const picture = svg("svg", { ...frame, "aria-label": `${yTitle}, by ${xTitle || "group"}` }, parts, paths, circles);
  picture.append(...fits); // over the dots
  return picture;
}

/** It fills `width`. Where that is narrow, each motif's name stands above its row. */
function drawHeatMap({ bands, samples, standardised }, motifs, width, mark) {
  const isNarrow = width < HEAT.narrow;
  const longest = Math.max(0, ...motifs.map(({ title }) => title.length)) * HEAT.letter + 10;
  const names = isNarrow ? 0 : Math.min(longest, 0.4 * width);
  const side = Math.min((width - names - HEAT.gap * (bands.length - 1)) / samples.length, 90);
  const step = isNarrow ? 2 * HEAT.height : HEAT.height;
  const foot = HEAT.top + motifs.length * step;
  const lefts = new Map();
  let left = names;
  const headings = bands.flatMap(([name, fill, members]) => {
    const [x, wide] = [left, members.length * side];
    members.forEach((sample, place) => lefts.set(sample, x + place * side));
    left += wide + HEAT.gap;
    const where = { x: x + wide / 2, y: HEAT.top - 13, "text-anchor": "middle" };
    return [
      svg("rect", { x, width: wide, y: HEAT.top - 8, height: 5, fill }),
      svg("text", where, cut(name, Math.max(Math.floor(wide / HEAT.letter) - 1, 2)), svg("title", {}, name)),
    ];
  });
  const sampleNames = (side >= 10 ? [...lefts] : []).map(([sample, x]) => {
    const transform = `translate(${x + side / 2 + 3},${foot + 4}) rotate(-90)`;
    return svg("text", { class: "scale", transform, "text-anchor": "end" }, cut(samples[sample].name, 15));
  });
  const rows = motifs.map((motif, row) => {
    const scores = motif.scores.filter((score) => score !== null);
    const [y, middle] = [HEAT.top + (row + 1) * step - HEAT.height, mean(scores)];
    const spread = Math.sqrt(mean(scores.map((score) => (score - middle) ** 2))) || 1;
    const squares = [...lefts].map(([sample, x]) => {
      const score = motif.scores[sample];
      const fill = score === null ? NO_SCORE : heatColour(standardised ? (score - middle) / spread : score);
      const box = { x, y, width: side > 4 ? side - 0.5 : side, height: HEAT.height - 0.5 };
      return mark(motif, sample, "rect", { class: "score", ...box, fill });
    });
    const where = isNarrow ? { x: 0, y: y - 4 } : { x: names - 6, y: y + 12, "text-anchor": "end" };
    const title = cut(motif.title, Math.floor((isNarrow ? width : names) / HEAT.letter));
    const weight = { "font-weight": motif.survives ? 700 : 400 };
    return svg("g", {}, svg("text", { ...where, ...weight }, title, svg("title", {}, motif.title)), squares);
  });
  const height = foot + 8 + HEAT.letter * Math.max(0, ...sampleNames.map((name) => name.textContent.length));
  return svg("svg", { width: left - HEAT.gap, height }, headings, sampleNames, rows);
}

function heatColour(deviations) {
  const share = Math.min(Math.abs(deviations) / HEAT.limit, 1);
  const end = deviations > 0 ? [178, 24, 43] : [33, 102, 172];
  return `rgb(${end.map((channel) => Math.round(247 + share * (channel - 247)))})`;
}
