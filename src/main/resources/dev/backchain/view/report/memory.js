// Each node's arena, from offset 0 on the left.

function arenaMap(viewer, number, view) {
  const {state} = view.step;
  const node = state.nodes.get(number);
  if (node.fill?.length) return {number, spanBytes: node.arena, shares: node.fill, extents: []};
  const extents = [...node.blocks.values()].flatMap(block => extentsOf(block).map(([at, bytes], i) => ({
    at, bytes, id: block.id,
    kind: i ? 'backpack' : standing(state, view.predecessors, block),
    name: (i ? 'backpack of ' : '') + nameOn(number, block.id),
  })));
  return {number, spanBytes: Math.max(256, 2 ** Math.ceil(Math.log2(viewer.recording.nodeLayouts.get(number).topBytes))), shares: [], extents};
}

function memoryRow(viewer, {number, spanBytes, shares, extents}, view) {
  const node = view.step.state.nodes.get(number);
  const parts = [
    shares.map(share => html('span', {class: 'share', style: `height:${share}%`})),
    extents.map(({at, bytes, id, kind, name}) => html('span', {
      class: `extent ${kind}${id === view.chosen ? ' chosen' : ''}`,
      style: `left:${100 * at / spanBytes}%;width:${100 * bytes / spanBytes}%`,
      title: `${name}: ${bytes} bytes at offset ${at}`,
      click: () => viewer.choose(id),
    }, kind === 'backpack' ? '' : name))];
  const use = `${bytesText(node.used)} in use`;
  return html('div', {class: 'map-row'},
    html('span', {}, html('b', {}, `Node ${number}`), html('br'), html('small', {}, use)),
    html('div', {class: 'map', role: 'img', 'aria-label': `Node ${number}: ${use}`}, parts),
    html('small', {}, bytesText(spanBytes)));
}

function memoryView(viewer) {
  let arenas = [];
  byId('memory').closest('.panel').prepend(saveButtons(() => savedArenas(arenas, viewer.step.index)));
  return view => {
    arenas = [...view.step.state.nodes.keys()].map(number => arenaMap(viewer, number, view));
    const coarse = arenas.some(arena => arena.shares.length);
    fill(byId('memory-note'), coarse
      ? 'Each bar is a part of the arena, and its height is how full that part is.'
      : 'Each block lies at its offset. Objects are coloured as above, garbage is striped, proxies are white and backpacks are dotted.');
    fill(byId('memory'), arenas.map(arena => memoryRow(viewer, arena, view)));
  };
}
