// One object: why it is alive, or when it was freed.

const isWeaklyHeld = (state, id) => [...state.nodes.values()].some(node => [...node.blocks.values()].some(block => block.weak === id));

function fateOf(viewer, {step, predecessors, chosen}) {
  const {born, freed, lost} = viewer.recording.fates.get(chosen) ?? {};
  const name = labelOf(chosen);
  const when = index => {
    const {line, sampled} = viewer.recording.steps[index];
    return [sampled || DATA.polled ? 'by ' : 'at ',
      html('button', {class: 'link', click: () => viewer.go(index)}, `step ${index}`), line ? `, during line ${line}.` : '.'];
  };
  if (born === undefined) return [`${name} is not among the objects that are drawn.`];
  if (step.index < born) return [`${name} is not here yet. It appears `, when(born)];
  if (step.index >= freed) return [`${name} was freed `, when(freed)];
  if (step.index >= lost) return [`${name} was lost with its node `, when(lost)];
  const path = pathTo(predecessors, chosen);
  const later = freed ? [' It will be freed ', when(freed)] : '';
  if (path) {
    const legs = path.legs.map(leg => `${labelOf(leg.id)}${leg.slot ? '.' + leg.slot : ''} (node ${homeIn(step.state, leg.id)})`);
    if (legs.length > 12) legs.splice(6, legs.length - 12, `${legs.length - 12} more`);
    return [`${name} is kept alive by ${[path.root, ...legs].join(' → ')}.`, later];
  }
  return isComplete(step.state)
    ? [`${name} is garbage: no root reaches it.`, isWeaklyHeld(step.state, chosen) && ' Its weak reference keeps nothing alive.',
      later || (DATA.live ? '' : ' It is not freed in this run.')]
    : [`Too little of the heap is drawn to tell what reaches ${name}.`, later];
}

/** Only the order of ranks matters, so a rank is shown as its place among those that are drawn. */
function rankOf(state, block) {
  if (!block.rank) return '';
  const ranks = new Set([...state.nodes.values()].flatMap(node => [...node.blocks.values()].map(other => other.rank ?? block.rank)));
  return `${[...ranks].filter(rank => rank <= block.rank).length} of ${ranks.size}, from the lowest`;
}

function supportOf(block) {
  if (block.suspect) return 'none that is known: it is a suspect';
  if (!block.rank || block.dying) return '';
  if (rootsOf(block).length) return 'a root';
  if (block.support) return `${labelOf(block.support)}, which has a lower rank`;
  return block.supportedFrom ? `the proxy on node ${block.supportedFrom}, which has a lower rank` : 'none needed: it points to nothing';
}

function referentOf({weak}) {
  if (weak === undefined) return '';
  return weak ? `to ${labelOf(weak)}, which it does not keep alive` : 'cleared: its object was found dead';
}

function factsOf(block, state) {
  const {node} = block;
  const slots = Object.entries(block.slots).map(([slot, id]) => `.${slot} → ${nameOn(node, id)}`);
  return [
    ['Home', `node ${node}, id ${block.id}`],
    ['Moved from', block.arrival.from && `node ${block.arrival.from}`],
    ['Block', `${block.bytes} bytes at offset ${figure(block.at)}`],
    ['Roots here', listText(rootsOf(block))],
    ['Pointers', listText(slots, 12)],
    ['Weak reference', referentOf(block)],
    ['Rank', rankOf(state, block)],
    ['Support', supportOf(block)],
    ['Collector', block.note],
    ['Value', block.value],
    ['Backlinks', block.backlinks],
    ['Proxies on', listText(block.holders.map(holder => `node ${holder}`))],
  ].filter(([, value]) => value).map(([name, value]) => [html('dt', {}, name), html('dd', {}, value)]);
}

function inspectorView(viewer) {
  const choice = byId('object');
  choice.onchange = () => viewer.choose(choice.value);
  let listed = '';
  return view => {
    const ids = [...viewer.recording.fates.keys()];
    // On the live page, a label may come later than its object.
    const now = `${ids.length} ${ids[0]} ${DATA.live ? Object.keys(DATA.labels).length : ''}`;
    if (listed !== now) {
      listed = now;
      fill(choice, html('option', {value: ''}, 'choose…'), ids.map(id => html('option', {value: id}, shorten(labelOf(id), 24))));
    }
    choice.value = view.chosen;
    const block = view.chosen && objectIn(view.step.state, view.chosen);
    fill(byId('fate'), view.chosen ? fateOf(viewer, view) : html('span', {class: 'quiet'}, 'Click an object to see why it is alive, or when it was freed.'));
    fill(byId('facts'), block && factsOf(block, view.step.state));
  };
}
