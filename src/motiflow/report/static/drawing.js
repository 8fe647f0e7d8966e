// A pattern as SVG. This is the geometry of drawing.py, and a test holds the two together.

const INK = "#26313D";
const CORNER_RADIUS = 11;
const ARROW = { length: 9, halfWidth: 3.6 };
const BAR = { length: 2, halfWidth: 5, gap: 3 };
const SHORTEST_EDGE = 68;
const DISC = { radius: 5.5, room: 16 }; // of a position, inside its vertex, where no line can be
const LANE = 4.5;
const MARGIN = 6;
const LINE_SPACING = 1.15;
const LOOP = { foot: 4, centre: 13, radius: 9, degrees: 120, step: 15 };
const LOOP_DIRECTIONS = [
  { x: 0, y: -1 },
  { x: 0, y: 1 },
  { x: -1, y: 0 },
  { x: 1, y: 0 },
];

const moved = (point, direction, times) => ({
  x: point.x + direction.x * times,
  y: point.y + direction.y * times,
});
const between = (from, to) => moved(to, from, -1);
const lengthOf = (vector) => Math.hypot(vector.x, vector.y);
const scaled = (vector, times) => ({ x: vector.x * times, y: vector.y * times });
const unitOf = (vector) => scaled(vector, 1 / lengthOf(vector));
const rightOf = (vector) => ({ x: -vector.y, y: vector.x });
const pointList = (...points) => points.map((p) => `${p.x.toFixed(1)},${p.y.toFixed(1)}`).join(" ");

/** With `numbered`, each vertex shows its position in the id. */
function drawPattern(pattern, labels, numbered = false) {
  const edges = pattern.edges.map((edge) => ({ ...edge, look: labels.edge[edge.label] }));
  const boxes = placedBoxes(pattern, labels, edges, numbered);
  const loops = boxes
    .filter((box) => box.look.loop)
    .map((box) => drawLoop(box, boxes, pattern.directed));
  const strokes = [...edges.map((e) => drawEdge(e, edges, boxes, pattern.directed)), ...loops];
  const filled = [...boxes, ...loops.flatMap((loop) => loop.filled)];
  const frame = frameOf(filled, Math.max(MARGIN, ...edges.map((edge) => edge.look.height + 2)));
  return svg(
    "svg",
    {
      viewBox: Object.values(frame).join(" "),
      width: frame.width,
      height: frame.height,
      role: "img",
      "font-family": "Helvetica, Arial, sans-serif",
      "text-anchor": "middle",
    },
    svg("title", {}, pattern.name),
    svg("rect", { ...frame, rx: 6, fill: "#FFFFFF" }),
    strokes.flatMap((stroke) => stroke.shapes),
    boxes.map(drawBox),
    strokes.flatMap((stroke) => stroke.texts),
    boxes.flatMap((box) => textBlock({ ...box, x: box.x + box.room / 2 }, { x: 1, y: 0 }, box.look, INK)),
    numbered ? boxes.flatMap(drawPosition) : [],
  );
}

function placedBoxes(pattern, labels, edges, numbered) {
  const flip = pattern.twoRows && isUpsideDown(pattern, labels) ? -1 : 1;
  const boxes = pattern.points.map(([x, y], vertex) => {
    const look = labels.vertex[pattern.labels[vertex]];
    const room = numbered && look.width ? DISC.room : 0;
    const width = Math.max(2 * CORNER_RADIUS, look.width + 12 + room);
    return { x, y: flip * y, look, room, width, height: Math.max(2 * CORNER_RADIUS, look.height + 8) };
  });
  const needed = (u, v, gap) => {
    const along = between(u, v);
    return reach(u, along) + reach(v, along) + gap / lengthOf(along);
  };
  const scale = Math.max(
    SHORTEST_EDGE,
    ...boxes.flatMap((u, i) => boxes.slice(i + 1).map((v) => needed(u, v, 12))),
    ...edges.map((e) => needed(boxes[e.source], boxes[e.target], Math.max(36, e.look.width + 28))),
  );
  return boxes.map((box) => ({ ...box, ...scaled(box, scale) }));
}

function isUpsideDown({ labels: codes, points, edges, directed }, labels) {
  const rows = codes.map((code) => labels.vertex[code].row);
  const known = rows.findIndex((row) => row !== null);
  if (known >= 0) return points[known][1] > 0 !== (rows[known] === 1);
  return directed && points[edges[0].source][1] > 0;
}

function reach(box, direction) {
  const round = box.width === 2 * CORNER_RADIUS && box.height === box.width;
  if (round) return CORNER_RADIUS / lengthOf(direction);
  return 0.5 / Math.max(Math.abs(direction.x) / box.width, Math.abs(direction.y) / box.height);
}

function frameOf(boxes, margin) {
  const x = Math.min(...boxes.map((box) => box.x - box.width / 2)) - margin;
  const y = Math.min(...boxes.map((box) => box.y - box.height / 2)) - margin;
  const width = Math.max(...boxes.map((box) => box.x + box.width / 2)) + margin - x;
  const height = Math.max(...boxes.map((box) => box.y + box.height / 2)) + margin - y;
  return { x, y, width, height };
}

function drawEdge(edge, edges, boxes, directed) {
  const { source, target, look } = edge;
  const opposite = edges.find((other) => other.source === target && other.target === source);
  const mutual = opposite?.label === edge.label;
  if (mutual && source > target) return { shapes: [], texts: [] };
  const paired = Boolean(opposite) && !mutual;
  const middleOf = (e) => scaled(moved(boxes[e.source], boxes[e.target], 1), 0.5);
  const middle = middleOf(edge);
  const centre = boxes.reduce((sum, box) => moved(sum, box, 1 / boxes.length), { x: 0, y: 0 });
  const unit = unitOf(between(boxes[source], boxes[target]));
  const outward = between(centre, middle);
  const inward = outward.y * unit.x - outward.x * unit.y < -1;
  const side = scaled(rightOf(unit), inward && !paired ? -1 : 1);
  const rim = (box, sign) =>
    moved(moved(box, unit, sign * (reach(box, unit) + 1.5)), side, paired ? LANE : 0);
  const [start, end] = [rim(boxes[source], 1), rim(boxes[target], -1)];
  const crossed = edges.some(
    (other) => ![edge, opposite].includes(other) && lengthOf(between(middleOf(other), middle)) < 12,
  );
  const onLine = moved(start, between(start, end), crossed ? 0.26 : 0.5);
  const anchor = moved(onLine, side, look.height / 2 + 3);
  return {
    shapes: drawLine([start, end], look, [mutual, directed]),
    texts: textBlock(anchor, readingDirection(unit, look), look, look.colour),
  };
}

function drawLoop(box, boxes, directed) {
  const look = box.look.loop;
  const towards = boxes.filter((other) => other !== box).map((to) => unitOf(between(box, to)));
  const crowding = (d) => Math.round(100 * Math.max(...towards.map((u) => u.x * d.x + u.y * d.y)));
  const out = LOOP_DIRECTIONS.reduce((a, b) => (crowding(a) <= crowding(b) ? a : b));
  const at = (outwards, across) =>
    moved(moved(box, out, reach(box, out) + outwards), rightOf(out), across);
  const bends = [];
  for (let degrees = -LOOP.degrees; degrees <= LOOP.degrees; degrees += LOOP.step) {
    const angle = (degrees * Math.PI) / 180;
    bends.push(at(LOOP.centre + LOOP.radius * Math.cos(angle), LOOP.radius * Math.sin(angle)));
  }
  const caption = at(LOOP.centre + LOOP.radius + 2 + (out.x ? look.width : look.height) / 2, 0);
  return {
    shapes: drawLine([at(0, -LOOP.foot), ...bends, at(0, LOOP.foot)], look, [false, directed]),
    texts: textBlock(caption, { x: 1, y: 0 }, look, look.colour),
    filled: [
      { ...caption, width: look.width, height: look.height },
      ...bends.map((point) => ({ ...point, width: 0, height: 0 })),
    ],
  };
}

function readingDirection(unit, look) {
  if (look.width <= look.height) return { x: 1, y: 0 };
  return scaled(unit, unit.x < -1e-6 || unit.y > 1 - 1e-6 ? -1 : 1);
}

function drawLine(points, { colour, inhibits }, headed) {
  const head = inhibits ? BAR : ARROW;
  const heads = [];
  const [start, end] = [points[0], points.at(-1)].map((rim, i) => {
    if (!headed[i]) return rim;
    const back = unitOf(between(rim, points.at(i ? -2 : 1)));
    const tip = moved(rim, back, head.gap ?? 0);
    const beside = (point) => [1, -1].map((sign) => moved(point, rightOf(back), sign * head.halfWidth));
    const front = inhibits ? beside(tip).reverse() : [tip];
    const corners = [...front, ...beside(moved(tip, back, head.length))];
    heads.push(svg("polygon", { points: pointList(...corners), fill: colour }));
    return moved(tip, back, head.length - 1);
  });
  const pen = { fill: "none", stroke: colour, "stroke-width": 1.6 };
  const line = svg("polyline", { points: pointList(start, ...points.slice(1, -1), end), ...pen });
  return [line, ...heads];
}

function drawBox({ x, y, width, height, look }) {
  const outline = { rx: CORNER_RADIUS, fill: look.colour, stroke: INK, "stroke-width": 0.8 };
  return svg("rect", { x: x - width / 2, y: y - height / 2, width, height, ...outline });
}

function drawPosition(box, position) {
  const centre = { x: box.x - box.width / 2 + CORNER_RADIUS, y: box.y };
  const disc = svg("circle", { cx: centre.x, cy: centre.y, r: DISC.radius, fill: INK });
  return [disc, ...textBlock(centre, { x: 1, y: 0 }, { lines: [String(position)], font: 8 }, "#FFFFFF")];
}

function textBlock(centre, along, { lines, font }, fill) {
  const degrees = ((Math.atan2(along.y, along.x) * 180) / Math.PI).toFixed(1);
  return lines.map((line, i) => {
    const point = moved(centre, rightOf(along), (i - (lines.length - 1) / 2) * font * LINE_SPACING);
    const transform = `translate(${pointList(point)}) rotate(${degrees})`;
    return svg("text", { transform, y: font * 0.33, "font-size": font, fill }, line);
  });
}
