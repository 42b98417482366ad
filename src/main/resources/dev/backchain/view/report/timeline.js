// Memory over time: a rectangle for each stay of a program or segment at one address.

function residencesOf(steps) {
  const stays = [];
  let open = new Map();
  steps.forEach((step, index) => {
    open = new Map(step.blocks.map(([name, offset, bytes]) => {
      const key = JSON.stringify([name, offset, bytes]);
      const stay = open.get(key) ?? stays[stays.push({name, offset, bytes, from: index}) - 1];
      stay.to = index + 1;
      return [key, stay];
    }));
  });
  return stays;
}

function timeline({steps, spanBytes, title}, names) {
  const [left, width, height] = [70, 1200, 260];
  const x = index => left + width * index / steps.length;
  const y = offset => 8 + height * offset / spanBytes;
  const fills = ['#bfe0f5', '#ffd98a', '#b5e6d6', '#f3cfe3', '#f7c3a1', '#f7f1a0', '#d5dae2', '#cfc8f0'];
  const telling = html('p', {}, 'Point at a step to read it.');
  const block = ({name, offset, bytes, from, to}) => [
    svg('rect', {
      class: 'stay', x: x(from), y: y(offset), width: x(to) - x(from), height: y(offset + bytes) - y(offset),
      fill: fills[names.indexOf(name) % fills.length], stroke: COLOUR.grey,
    }),
    y(offset + bytes) - y(offset) > 13 && svg('text', {x: (x(from) + x(to)) / 2, y: y(offset + bytes / 2) + 5, 'text-anchor': 'middle'},
      shorten(name, Math.max(2, Math.floor((x(to) - x(from)) / 9))))];
  return [svg('svg', {class: 'timeline', viewBox: `0 0 ${left + width + 2} ${height + 16}`, role: 'img', 'aria-label': `Memory over time: ${title}`},
    svg('rect', {x: left, y: y(0), width, height, fill: '#f4f6f9', stroke: COLOUR.faint}),
    [0, spanBytes / 2, spanBytes].map(offset => svg('text', {x: left - 6, y: y(offset) + 5, 'text-anchor': 'end'}, offset ? bytesText(offset) : '0')),
    residencesOf(steps).map(block),
    steps.map((step, index) => svg('rect', {
      class: 'step', x: x(index), y: y(0), width: width / steps.length, height, mouseenter: () => fill(telling, step.text),
    }))), telling];
}
