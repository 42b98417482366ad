// Where things go in the heap's picture: a box for each node, with its objects above and its proxies below.

const CELL = {width: 104, height: 100, proxyHeight: 92};
const BOX = {leastWidth: 250, gap: 44, top: 34, mostInRow: 4};

/** A few objects stand in a circle, so that no pointer runs through a third; many stand in a grid. */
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
  const columns = Math.max(2, Math.floor(objects.width / CELL.width), Math.ceil(Math.sqrt(count)));
  const proxies = arrangeGrid(count, columns, CELL.proxyHeight);
  const width = Math.max(BOX.leastWidth, objects.width + 20, proxies.width + 20);
  return {objects, proxies, width, height: BOX.top + objects.height + proxies.height + 24};
}

/** By node: its box's centre x, top, width and height, and at(block). */
function layOut(rooms) {
  const boxes = new Map([...rooms].map(([node, room]) => [node, arrangeNode(room)]));
  const all = [...boxes.values()];
  const inRow = Math.ceil(all.length / Math.min(2, Math.ceil(all.length / BOX.mostInRow)));
  for (let first = 0, top = 0; first < all.length; first += inRow) {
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
    top += height + 2 * BOX.gap;
  }
  return boxes;
}
