// Points, boxes and lines.

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.max(least, Math.min(value, most));
}

/** @param {Box} box */
function centreOf(box) {
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

/**
 * @param {Point} from
 * @param {Point} to
 */
function distance(from, to) {
  return Math.hypot(to.x - from.x, to.y - from.y);
}

/**
 * @param {Box[]} boxes At least one.
 * @returns {Box}
 */
function unionOf(boxes) {
  const x = Math.min(...boxes.map((box) => box.x));
  const y = Math.min(...boxes.map((box) => box.y));
  const right = Math.max(...boxes.map((box) => box.x + box.width));
  const bottom = Math.max(...boxes.map((box) => box.y + box.height));
  return { x, y, width: right - x, height: bottom - y };
}

/**
 * @param {Box} first
 * @param {Box} second
 */
function sharedArea(first, second) {
  const width = Math.min(first.x + first.width, second.x + second.width) - Math.max(first.x, second.x);
  const height = Math.min(first.y + first.height, second.y + second.height) - Math.max(first.y, second.y);
  return Math.max(width, 0) * Math.max(height, 0);
}

/**
 * Says for each point of a line which share of the way lies before it.
 * @param {Point[]} line
 */
function sharesOf(line) {
  let total = 0;
  const travelled = line.map((point, i) => (total += distance(line[i - 1] ?? point, point)));
  return travelled.map((length) => (total > 0 ? length / total : 0));
}

/**
 * Cuts a line in two. Both parts have the point of the cut.
 * @param {Point[]} line At least one point.
 * @param {number} share Above 0.
 * @returns {[Point[], Point[]]}
 */
function cutAt(line, share) {
  const shares = sharesOf(line);
  const next = shares.findIndex((before) => before >= share);
  if (next < 0) return [line, line];
  const [from, to] = [line[next - 1], line[next]];
  const part = (share - shares[next - 1]) / (shares[next] - shares[next - 1]);
  const cut = { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part };
  return [[...line.slice(0, next), cut], [cut, ...line.slice(next)]];
}
