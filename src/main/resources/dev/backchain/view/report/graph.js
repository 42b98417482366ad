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

/** Text keeps its size on the screen when the picture shrinks, within the limits `room` and `most`. */
function fittedFontSize(text, {usual, minFontSize, room, most}) {
  return Math.round(Math.max(usual, Math.min(minFontSize, most, room / (0.6 * [...text].length))));
}

function blockVertex(number, box, block, classes, minFontSize) {
  const label = shorten(labelOf(block.id), 13) + (block.proxy ? '′' : '');
  const length = [...label].length;
  const fontSize = fittedFontSize(label, {usual: length <= 2 ? 19 : 13, minFontSize, room: CELL.width, most: 40});
  const size = Math.min(62, Math.max(46, 1.9 * fontSize)) + (block.proxy ? 8 : 0);
  const overflows = 0.7 * length * fontSize > size;
  return vertex(blockKey(number, block.id), ['block', ...classes, overflows && 'long'], box.at(block), {label, object: block.id, fontSize, size});
}

function* nodeElements(number, box, {step, predecessors, chosen, minFontSize}) {
  const node = step.state.nodes.get(number);
  const down = node.condition !== 'running';
  const drawn = [...node.blocks.values()].filter(block => !block.proxy).length;
  const note = down ? `: ${node.condition}` : node.fill?.length ? `: ${drawn} of ${figure(node.objects)} drawn` : '';
  const label = `node ${number}${note}`;
  yield vertex(`box ${number}`, ['box', down && 'down'], {x: box.x, y: box.top + box.height / 2}, {width: box.width, height: box.height});
  const fontSize = fittedFontSize(label, {usual: 15, minFontSize, room: box.width - 20, most: 34});
  yield vertex(`title ${number}`, ['title', isActing(step, number) && 'acting'], {x: box.x, y: box.top},
    {label, fontSize, width: 20 + 0.6 * fontSize * label.length, height: fontSize + 12});
  for (const ghost of [...node.freedBlocks.values()].filter(block => !block.movedAway && !node.blocks.has(block.id))) {
    yield blockVertex(number, box, ghost, ['freed', ghost.id === chosen && 'chosen'], minFontSize);
  }
  const [marked, stacked] = ['entries', 'stack'].map(part => new Set(node.tables.flatMap(table => table[part] ?? [])));
  for (const block of node.blocks.values()) {
    const {id} = block;
    const look = block.forwarder ? 'forwarder' : standing(step.state, predecessors, block);
    yield blockVertex(number, box, block, [look, marked.has(id) && 'marked', stacked.has(id) && 'stacked',
      id === chosen && !block.proxy && 'chosen'], minFontSize);
    if (block.note) {
      const {x, y} = box.at(block);
      const note = shorten(block.note, 15);
      const size = fittedFontSize(note, {usual: 12, minFontSize, room: CELL.width - 10, most: 20});
      yield vertex(`note ${blockKey(number, id)}`, ['note'], {x, y: y + 26}, {label: note, fontSize: size, width: 8 + 0.55 * size * note.length, height: size + 4});
    }
    const roots = shorten(rootsOf(block).join(', '), 15);
    if (roots) {
      const {x, y} = box.at(block);
      const size = fittedFontSize(roots, {usual: 12, minFontSize, room: CELL.width - 10, most: 22});
      yield vertex(`root ${blockKey(number, id)}`, ['root'], {x, y: y - 52}, {label: roots, fontSize: size, width: 10 + 0.58 * size * roots.length, height: size + 5});
      yield arrow(['rooting'], `root ${blockKey(number, id)}`, blockKey(number, id));
    }
  }
}

function* blockArrows(number, block, path, withBacklinks) {
  const key = blockKey(number, block.id);
  for (const target of new Set(Object.values(block.slots))) {
    const slots = Object.keys(block.slots).filter(slot => block.slots[slot] === target);
    const onPath = path.some((leg, i) => leg.id === block.id && path[i + 1]?.id === target);
    yield arrow(['pointer', onPath && 'path'], key, blockKey(number, target), {label: shorten(slots.map(slot => `.${slot}`).join(' '), 9)});
    if (withBacklinks && target !== block.id) yield arrow(['backlink'], blockKey(number, target), key);
  }
  if (block.weak) yield arrow(['weak'], key, blockKey(number, block.weak), {label: 'weak'});
  if (block.proxy) {
    const onPath = path.some((leg, i) => leg.id === block.id && i > 0 && path[i - 1].node === number);
    yield arrow(['standing-for', onPath && 'path'], key, blockKey(block.home, block.id));
  }
  for (const holder of withBacklinks ? block.holders : []) {
    yield arrow(['backlink'], key, blockKey(holder, block.id));
  }
}

/** Each direction of each link has an arc of its own above the boxes. */
function* linkArrows(state, boxes, minFontSize) {
  for (const [from, source] of boxes) {
    for (const [to, target] of boxes) {
      const frames = state.flying.filter(frame => frame.from === from && frame.to === to);
      const blocked = state.blocked.has(linkKey(from, to));
      if (!frames.length && !blocked) continue;
      const leftward = target.column < source.column;
      const level = Math.min(ARC.maxLevels - 2, 2 * Math.max(0, Math.abs(target.column - source.column) - 1)) + (leftward ? 1 : 0);
      const stop = blocked ? [state.blocked.has(linkKey(to, from)) ? '✕ cut' : '✕ held'] : [];
      yield arrow(['link', blocked && 'blocked'], `title ${from}`, `title ${to}`, {
        label: [...stop, framesTag(frames)].filter(Boolean).join(': '),
        colour: blocked ? '#a84300' : FAMILIES[frameFamily(frames[0])].colour,
        bend: (leftward ? 2 : -2) * ARC.step * (level + 0.9),
        fontSize: Math.round(Math.max(13, Math.min(0.85 * minFontSize, 28))),
      });
    }
  }
}

function graphElements({boxes, above}, view, withBacklinks) {
  const elements = [vertex('headroom', ['headroom'], {x: 0, y: -above - 16})];
  const path = (pathTo(view.predecessors, view.chosen)?.legs ?? []).map(leg => ({...leg, node: homeIn(view.step.state, leg.id)}));
  for (const [number, box] of boxes) {
    elements.push(...nodeElements(number, box, view));
    for (const block of view.step.state.nodes.get(number).blocks.values()) {
      elements.push(...blockArrows(number, block, path, withBacklinks));
    }
  }
  elements.push(...linkArrows(view.step.state, boxes, view.minFontSize));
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
  byId('save').onclick = () =>
    html('a', {href: cy.png({full: true, maxWidth: 2400, bg: '#fff'}), download: `step-${viewer.step.index}.png`}).click();
  return view => {
    const {clientWidth, clientHeight} = byId('graph');
    const plan = layOut(viewer.recording.nodeLayouts, clientWidth, clientHeight);
    const scale = Math.min((clientWidth - 20) / plan.width, (clientHeight - 20) / (plan.height + 16));
    const minFontSize = (isPresenting() ? Math.max(22, innerHeight / 35) : 13) / scale;
    synchronise(cy, graphElements(plan, {...view, minFontSize}, byId('backlinks').checked));
    const now = [clientWidth, clientHeight, ...[...plan.boxes.values()].map(box => [box.width, box.height])].join();
    if (now !== shape) fit();
    shape = now;
  };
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
