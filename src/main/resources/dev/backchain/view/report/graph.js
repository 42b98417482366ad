// The heap as a graph, grouped by node.

const blockKey = (node, id) => `${node}/${id}`;

const vertex = (id, classes, position, data = {}) =>
  ({group: 'nodes', classes: classes.filter(Boolean).join(' '), position, data: {id, label: '', ...data}});

const arrow = (classes, source, target, data = {}) => ({
  group: 'edges', classes: classes.filter(Boolean).join(' '),
  data: {id: `${classes[0]} ${source} ${target}`, source, target, label: '', ...data},
});

function rootsOf(block) {
  const times = (count, word) => count ? [count > 1 ? `${count} ${word}s` : word] : [];
  return [...block.names.map(name => `“${name}”`), ...times(block.handles, 'handle'), ...times(block.pins, 'pin')];
}

const MIN_READABLE_PIXELS = 8.5;

const ruler = document.createElement('canvas').getContext('2d');

function scaledTextWidth(text, fontSize, weight = 'bold') {
  ruler.font = `${weight} 100px ${FONT}`;
  return Math.max(...text.split('\n').map(line => ruler.measureText(line).width)) * fontSize / 100;
}

/** Text keeps its size on the screen when the picture shrinks, within the limits `room` and `most`. */
function fittedFontSize(text, {usual, minFontSize, room, most, weight}) {
  return Math.round(Math.max(usual, Math.min(minFontSize, most, room / scaledTextWidth(text, 1, weight))));
}

/** The first of `texts` that fits the room in type of nearly the wanted size, or else the last; with the size of its plate. */
function plate(texts, limits) {
  const wanted = Math.max(limits.usual, 0.8 * Math.min(limits.minFontSize, limits.most));
  const label = texts.find(text => scaledTextWidth(text, wanted, limits.weight) <= limits.room) ?? texts.at(-1);
  const fontSize = fittedFontSize(label, limits);
  return {label, fontSize, width: scaledTextWidth(label, fontSize, limits.weight) + 10, height: fontSize * label.split('\n').length + 6};
}

function blockVertex(number, box, block, classes, minFontSize) {
  const label = shorten(labelOf(block.id), 13) + (block.proxy ? '′' : '');
  const fontSize = fittedFontSize(label, {usual: [...label].length <= 2 ? 19 : 13, minFontSize, room: CELL.width - 4, most: 44});
  const size = Math.min(62, Math.max(46, 1.9 * fontSize)) + (block.proxy ? 8 : 0);
  const overflows = scaledTextWidth(label, fontSize) > size - (block.proxy ? 16 : 4);
  return vertex(blockKey(number, block.id), ['block', ...classes, overflows && 'long'], box.at(block), {label, object: block.id, fontSize, size});
}

/** The ways to word a node's title, the longest first. */
function titlesOf(number, node) {
  const name = `node ${number}`;
  if (node.condition !== 'running') {
    const unseen = DATA.live && !node.arena && node.condition !== 'excluded' ? ', heap unknown' : '';
    return [`${name}: ${node.condition}${unseen}`, `${name}: ${node.condition}`, `${name}\n${node.condition}`];
  }
  const share = `${[...node.blocks.values()].filter(block => !block.proxy).length} of ${figure(node.objects)}`;
  return node.fill?.length ? [`${name}: ${share} drawn`, `${name}: ${share}`, `${number}: ${share}`, name] : [name];
}

function titleVertex(number, box, step, minFontSize) {
  const texts = titlesOf(number, step.state.nodes.get(number));
  const {width, height, ...text} = plate(texts, {usual: 15, minFontSize, room: box.width - 10, most: 40});
  return vertex(`title ${number}`, ['title', isActing(step, number) && 'acting'], {x: box.x, y: box.top}, {...text, width: width + 10, height: height + 6});
}

/** The plates above and below a block: its roots, and what the collector notes of it. */
function* blockPlates(key, block, {x, y}, minFontSize) {
  const limits = {usual: 12, minFontSize, room: CELL.width - 6, most: 24, weight: 'normal'};
  if (block.note) {
    const note = plate([shorten(block.note, 15)], {...limits, room: CELL.width - 14, most: 20});
    yield vertex(`note ${key}`, ['note'], {x, y: y + 19 + note.height / 2}, note);
  }
  const roots = rootsOf(block).map(root => shorten(root, 20));
  if (!roots.length) return;
  const rest = roots.slice(1).join(', ');
  const root = plate([roots.join(', '), [roots[0], rest.length > 16 ? `${roots.length - 1} more` : rest].join('\n').trim()], limits);
  yield vertex(`root ${key}`, ['root'], {x, y: y - (root.label.includes('\n') ? 36 : 43) - root.height / 2}, root);
  yield arrow(['rooting'], `root ${key}`, key);
}

function* nodeElements(number, box, {step, predecessors, chosen, minFontSize}) {
  const node = step.state.nodes.get(number);
  const down = node.condition !== 'running';
  yield vertex(`box ${number}`, ['box', down && 'down'], {x: box.x, y: box.top + box.height / 2}, {width: box.width, height: box.height});
  yield titleVertex(number, box, step, minFontSize);
  for (const ghost of [...node.freedBlocks.values()].filter(block => !block.movedAway && !node.blocks.has(block.id))) {
    yield blockVertex(number, box, ghost, ['freed', ghost.id === chosen && 'chosen'], minFontSize);
  }
  const [marked, stacked] = ['entries', 'stack'].map(part => new Set(node.tables.flatMap(table => table[part] ?? [])));
  for (const block of node.blocks.values()) {
    const {id} = block;
    const look = block.forwarder ? 'forwarder' : standing(step.state, predecessors, block);
    yield blockVertex(number, box, block, [look, marked.has(id) && 'marked', stacked.has(id) && 'stacked',
      id === chosen && !block.proxy && 'chosen'], minFontSize);
    yield* blockPlates(blockKey(number, id), block, box.at(block), minFontSize);
  }
}

function* blockArrows(number, block, path, withBacklinks, minFontSize) {
  const fontSize = Math.round(Math.max(14, Math.min(0.8 * minFontSize, 24)));
  const key = blockKey(number, block.id);
  for (const target of new Set(Object.values(block.slots))) {
    const slots = Object.keys(block.slots).filter(slot => block.slots[slot] === target);
    const onPath = path.some((leg, i) => leg.id === block.id && path[i + 1]?.id === target);
    yield arrow(['pointer', onPath && 'path'], key, blockKey(number, target), {label: shorten(slots.map(slot => `.${slot}`).join(' '), 9), fontSize});
    if (withBacklinks && target !== block.id) yield arrow(['backlink'], blockKey(number, target), key);
  }
  if (block.weak) yield arrow(['weak'], key, blockKey(number, block.weak), {label: 'weak', fontSize});
  if (block.proxy) {
    const onPath = path.some((leg, i) => leg.id === block.id && i > 0 && path[i - 1].node === number);
    yield arrow(['standing-for', onPath && 'path'], key, blockKey(block.home, block.id));
  }
  for (const holder of withBacklinks ? block.holders : []) {
    yield arrow(['backlink'], key, blockKey(holder, block.id));
  }
}

/** Each direction of a link that carries frames, or is blocked, has an arc. The labels are drawn on top of all arcs. */
function* linkElements(state, {boxes, above}, titles, minFontSize) {
  const links = [...boxes].flatMap(([from, source]) => [...boxes].map(([to, target]) => ({
    from, to, source, target, frames: state.flying.filter(frame => frame.from === from && frame.to === to), blocked: state.blocked.has(linkKey(from, to)),
  }))).filter(link => link.frames.length || link.blocked);
  const taken = [...titles];
  for (const {from, to, frames, blocked, route, ends} of routeArcs(links, above, Math.min(...titles.map(title => title.height)))) {
    const colour = blocked ? '#a84300' : FAMILIES[frameFamily(frames[0])].colour;
    yield arrow(['link', blocked && 'blocked'], `title ${from}`, `title ${to}`, {colour, ...route});
    const stop = blocked && (state.blocked.has(linkKey(to, from)) ? '✕ cut' : '✕ held');
    const room = Math.max(BOX.leastWidth, Math.abs(ends[1].x - ends[0].x)) - 24;
    const label = plate([2, 1].map(most => [stop, framesTag(frames, most)].filter(Boolean).join(': ')), {usual: 13, minFontSize: 0.85 * minFontSize, room, most: 30});
    const position = placeLabel(ends, label, taken);
    taken.push({...position, ...label});
    yield vertex(`message ${linkKey(from, to)}`, ['message'], position, {...label, colour});
  }
}

function graphElements({boxes, above}, view, withBacklinks) {
  const elements = [vertex('headroom', ['headroom'], {x: 0, y: -above - 16})];
  const path = (pathTo(view.predecessors, view.chosen)?.legs ?? []).map(leg => ({...leg, node: homeIn(view.step.state, leg.id)}));
  for (const [number, box] of boxes) {
    elements.push(...nodeElements(number, box, view));
    for (const block of view.step.state.nodes.get(number).blocks.values()) {
      elements.push(...blockArrows(number, block, path, withBacklinks, view.minFontSize));
    }
  }
  const titles = elements.filter(element => element.classes.startsWith('title')).map(({position, data}) => ({...position, ...data}));
  elements.push(...linkElements(view.step.state, {boxes, above}, titles, view.minFontSize));
  const present = new Set(elements.filter(element => element.group === 'nodes' && !element.classes.includes('freed')).map(element => element.data.id));
  return elements.filter(({group, data}) => group === 'nodes' || (present.has(data.source) && present.has(data.target)));
}

function graphView(viewer) {
  const cy = cytoscape({
    container: byId('graph'), style: GRAPH_STYLE, layout: {name: 'preset'}, userZoomingEnabled: false,
    autoungrabify: true, autounselectify: true, boxSelectionEnabled: false,
  });
  let shape = '';
  const fit = () => {
    cy.resize();
    cy.fit(cy.nodes('.box, .title, .headroom'), 10);
    const most = isPresenting() ? 3 : 1.5;
    if (cy.zoom() > most) cy.zoom(most).center(cy.nodes('.box, .title, .headroom'));
  };
  const zoom = factor => cy.zoom({level: cy.zoom() * factor, renderedPosition: {x: cy.width() / 2, y: cy.height() / 2}});
  cy.on('tap', '.block', event => viewer.choose(event.target.data('object')));
  cy.on('tap', event => event.target === cy && viewer.choose(''));
  cy.on('mouseover mouseout', '.block', event => byId('graph').classList.toggle('pointing', event.type === 'mouseover'));
  addEventListener('resize', () => viewer.refresh());
  byId('fit').onclick = fit;
  byId('zoom-in').onclick = () => zoom(1.4);
  byId('zoom-out').onclick = () => zoom(1 / 1.4);
  byId('graph').onkeydown = event => panByKey(cy, event);
  byId('backlinks').onchange = () => viewer.refresh();
  cy.on('zoom', () => hideUnreadableLabels(cy));
  byId('save').onclick = () => {
    cy.elements().removeClass('unreadable');
    html('a', {href: cy.png({full: true, maxWidth: 2400, bg: '#fff'}), download: `step-${viewer.step.index}.png`}).click();
    hideUnreadableLabels(cy);
  };
  return view => {
    const {clientWidth, clientHeight} = byId('graph');
    const plan = layOut(view.step.state.nodes, clientWidth, clientHeight);
    const scale = Math.min((clientWidth - 20) / plan.width, (clientHeight - 20) / (plan.height + 16));
    const minFontSize = (isPresenting() ? Math.max(22, innerHeight / 35) : 13) / scale;
    synchronise(cy, graphElements(plan, {...view, minFontSize}, byId('backlinks').checked));
    const now = [clientWidth, clientHeight, ...[...plan.boxes.values()].map(box => [box.width, box.height])].join();
    if (now !== shape) fit();
    shape = now;
    hideUnreadableLabels(cy);
  };
}

/** A label too small to read would only be a smudge. It comes back when the reader zooms in. */
function hideUnreadableLabels(cy) {
  const small = cy.elements().filter(element => element.data('fontSize') * cy.zoom() < MIN_READABLE_PIXELS);
  cy.elements('.unreadable').difference(small).removeClass('unreadable');
  small.addClass('unreadable');
  byId('zoom-hint').hidden = small.nodes('.block').empty();
}

function panByKey(cy, event) {
  const [x, y] = {ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60]}[event.key] ?? [];
  if (event.shiftKey && x !== undefined) {
    cy.panBy({x, y});
    event.preventDefault();
    event.stopPropagation();
  }
}

/** Updates only the elements that differ, so that stepping through a large picture stays quick. */
function synchronise(cy, elements) {
  const wanted = new Map(elements.map(element => [element.data.id, JSON.stringify(element)]));
  cy.batch(() => {
    cy.elements().filter(element => wanted.get(element.id()) !== element.scratch('drawn')).remove();
    cy.add(elements.filter(element => !cy.hasElementWithId(element.data.id)))
      .forEach(element => {
        element.scratch('drawn', wanted.get(element.id()));
      });
  });
}
