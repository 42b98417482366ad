// Each node's arena, from offset 0 on the left.

function memoryBlocks(viewer, number, view, spanBytes) {
  const {state} = view.step;
  return [...state.nodes.get(number).blocks.values()].map(block => extentsOf(block).map(([at, bytes], i) => {
    const kind = i ? 'backpack' : standing(state, view.predecessors, block);
    const name = (i ? 'backpack of ' : '') + nameOn(number, block.id);
    return html('span', {
      class: `extent ${kind}${block.id === view.chosen ? ' chosen' : ''}`,
      style: `left:${100 * at / spanBytes}%;width:${100 * bytes / spanBytes}%`,
      title: `${name}: ${bytes} bytes at offset ${at}`,
      click: () => viewer.choose(block.id),
    }, i ? '' : name);
  }));
}

function memoryRow(viewer, number, view) {
  const node = view.step.state.nodes.get(number);
  const coarse = node.fill?.length > 0;
  const spanBytes = coarse ? node.arena : Math.max(256, 2 ** Math.ceil(Math.log2(viewer.recording.nodeLayouts.get(number).topBytes)));
  const parts = coarse
    ? node.fill.map(share => html('span', {class: 'share', style: `height:${share}%`}))
    : memoryBlocks(viewer, number, view, spanBytes);
  const use = `${bytesText(node.used)} in use`;
  return html('div', {class: 'map-row'},
    html('span', {}, html('b', {}, `Node ${number}`), html('br'), html('small', {}, use)),
    html('div', {class: 'map', role: 'img', 'aria-label': `Node ${number}: ${use}`}, parts),
    html('small', {}, bytesText(spanBytes)));
}

function memoryView(viewer) {
  return view => {
    const coarse = [...view.step.state.nodes.values()].some(node => node.fill?.length);
    fill(byId('memory-note'), coarse
      ? 'Each bar is a part of the arena, and its height is how full that part is.'
      : 'Each block lies at its offset. Objects are coloured as above, garbage is striped, proxies are white and backpacks are dotted.');
    fill(byId('memory'), [...view.step.state.nodes.keys()].map(number => memoryRow(viewer, number, view)));
  };
}
