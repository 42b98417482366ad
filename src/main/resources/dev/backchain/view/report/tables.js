// Each node's marking tables and handle stacks, or what another collector says of itself.

function passCard(number, table) {
  const live = new Set(table.live);
  const chip = (id, isLive) => html('li', {class: isLive && 'found-live'}, shorten(nameOn(number, id), 16), isLive && ' ✓ live');
  const most = table.cut ? 2 : 60;
  const row = (name, kind, chips) => html('div', {class: 'pass-row', title: name},
    html('span', {}, name), html('ol', {class: kind}, chips.length > most && html('li', {class: 'none'}, '…'),
      chips.length ? chips.slice(-most) : html('li', {class: 'none'}, 'empty')));
  return html('div', {class: 'pass'},
    html('p', {}, leaderOf(table) ? `Pass ${table.pass.split('#')[1]} of node ${leaderOf(table)}` : 'Marking'),
    row('marking table', 'entries', (table.entries ?? []).map(id => chip(id, live.has(id)))),
    row('handle stack', 'stack', (table.stack ?? []).map(id => chip(id, false))));
}

function tablesView(viewer) {
  const count = viewer.recording.nodeLayouts.size;
  byId('tables').style.setProperty('--columns', count > 4 && count <= 6 ? 3 : Math.min(4, count));
  byId('tables').classList.toggle('compact', count > 4);
  const idle = DATA.collector === 'backlink' ? 'No pass is under way here.' : 'The collector shows nothing here.';
  return ({step}) => fill(byId('tables'), [...step.state.nodes].map(([number, node]) =>
    html('section', {class: `node-card${isActing(step, number) ? ' acting' : ''}`},
      html('h3', {}, `Node ${number} `, html('small', {}, node.condition === 'running' ? plural(node.objects, 'object') : node.condition)),
      node.tables.map(table => passCard(number, table)),
      node.notes.map(note => html('p', {}, note)),
      !node.tables.length && !node.notes.length && html('p', {class: 'quiet'}, idle))));
}
