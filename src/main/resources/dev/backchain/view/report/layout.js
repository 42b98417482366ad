// Where things go in the heap's picture: a box for each node, with its objects above and its proxies below.

const CELL = {width: 104, height: 100, proxyHeight: 92};
const BOX = {leastWidth: 170, gap: 30, top: 34};
const ARC = {step: 26, maxLevels: 4};

/** A few objects are put in a circle, so that no pointer crosses a third object. Many are put in a grid. */
function arrangeObjects(count) {
  if (count >= 3 && count <= 10) {
    const [across, down] = [70 + 13 * count, 34 + 12 * count];
    const at = place => {
      const angle = 2 * Math.PI * place / count - Math.PI / 2;
      return {x: across * Math.cos(angle), y: down * (1 + Math.sin(angle)) + CELL.height * 0.68};
    };
    const lowest = Math.max(...Array.from({length: count}, (unused, place) => at(place).y));
    return {width: 2 * across + CELL.width, height: lowest + CELL.height * 0.32, at};
  }
  return arrangeGrid(count, count <= 2 ? Math.max(1, count) : Math.ceil(Math.sqrt(count)), CELL.height);
}

function arrangeGrid(count, columns, rowHeight) {
  const used = Math.min(columns, count);
  return {
    width: used * CELL.width,
    height: Math.ceil(count / columns) * rowHeight,
    at: place => ({
      x: (place % columns - (used - 1) / 2) * CELL.width,
      y: (Math.floor(place / columns) + 0.68) * rowHeight,
    }),
  };
}

function arrangeNode(room) {
  const objects = arrangeObjects(Math.max(1, room.objects.owners.length));
  const count = room.proxies.owners.length;
  const columns = Math.max(Math.floor(objects.width / CELL.width), Math.ceil(Math.sqrt(count)));
  const proxies = arrangeGrid(count, columns, CELL.proxyHeight);
  const width = Math.max(BOX.leastWidth, objects.width + 20, proxies.width + 20);
  return {objects, proxies, width, height: BOX.top + objects.height + proxies.height + 24};
}

/** Room above the first row for the arcs of messages in flight. */
const headroom = columns => ARC.step * (Math.min(ARC.maxLevels, 2 * columns - 2) + 0.7);

function inRows(nodes, inRow) {
  const boxes = new Map([...nodes].map(([number, node]) => [number, arrangeNode(node.places)]));
  const all = [...boxes.values()];
  let [top, width] = [0, 0];
  for (let first = 0; first < all.length; first += inRow) {
    const row = all.slice(first, first + inRow);
    const height = Math.max(...row.map(box => box.height));
    let left = 0;
    row.forEach((box, column) => {
      Object.assign(box, {x: left + box.width / 2, top, height, column});
      box.at = block => {
        const {x, y} = (block.proxy ? box.proxies : box.objects).at(block.place);
        return {x: box.x + x, y: box.top + (block.proxy ? height - box.proxies.height - 14 : BOX.top - 10) + y};
      };
      left += box.width + BOX.gap;
    });
    width = Math.max(width, left - BOX.gap);
    top += height + 1.5 * BOX.gap;
  }
  return {boxes, width, height: top - 1.5 * BOX.gap + headroom(inRow), above: headroom(inRow)};
}

/**
 * Chooses the arrangement that can be drawn largest in that size. If two are close, a single row is preferred.
 * It has a box for each node, with its centre x, top, width and height, and at(block).
 */
function layOut(nodes, width, height) {
  const zoom = plan => Math.min(1, width / plan.width, height / plan.height);
  return [1, 2, 3, 4].map(rows => inRows(nodes, Math.ceil(nodes.size / rows)))
    .reduce((best, plan) => zoom(plan) > 1.1 * zoom(best) ? plan : best);
}

/**
 * Routes the arcs between boxes. Within a row each runs level at a height of its own, the shorter ones lower, so that none
 * crosses another's label. Gives each link its route as Cytoscape wants it, and the two ends of its middle part.
 */
function routeArcs(links, above, titleHeight) {
  const span = ({source, target}) => [Math.min(source.x, target.x), Math.max(source.x, target.x)];
  const length = link => span(link)[1] - span(link)[0];
  const levels = new Map();
  for (const link of links.filter(({source, target}) => source.top === target.top).sort((a, b) => length(a) - length(b))) {
    const beneath = [...levels].filter(([other]) => other.source.top === link.source.top && span(other)[0] < span(link)[1] && span(link)[0] < span(other)[1]);
    levels.set(link, Math.max(0, ...beneath.map(([, level]) => level)) + 1);
  }
  const step = Math.min(1.5 * ARC.step, (above - titleHeight / 2) / Math.max(...levels.values()));
  return links.map(link => {
    const {source, target} = link;
    const [dx, dy] = [target.x - source.x, target.top - source.top];
    const whole = Math.hypot(dx, dy);
    const level = levels.get(link);
    const inset = Math.max(4, 46 - 10 * level);
    const weight = level ? inset / whole : 0.3;
    const distance = level ? -Math.sign(dx) * (titleHeight / 2 + level * step) : ARC.step;
    const at = part => ({x: source.x + part * dx - distance * dy / whole, y: source.top + part * dy + distance * dx / whole});
    const foot = way => level ? `${way * Math.sign(dx) * inset}px ${-titleHeight / 2}px` : 'outside-to-node';
    const route = {weights: [weight, 1 - weight], distances: [distance, distance], sourceFoot: foot(1), targetFoot: foot(-1)};
    return {...link, route, ends: [at(weight), at(1 - weight)]};
  });
}

/** A place on the line between `ends` where a label covers nothing that is `taken`, or else the one where it covers least. */
function placeLabel([from, to], {width, height}, taken) {
  const common = (a, b, size) => Math.max(0, size / 2 - Math.abs(a - b));
  const covered = ({x, y}) => taken.reduce((sum, other) => sum + common(x, other.x, width + other.width) * common(y, other.y, height + other.height), 0);
  return [0.5, 0.35, 0.65, 0.2, 0.8, 0, 1].map(part => ({x: from.x + part * (to.x - from.x), y: from.y + part * (to.y - from.y)}))
    .reduce((best, place) => covered(place) < covered(best) ? place : best);
}
