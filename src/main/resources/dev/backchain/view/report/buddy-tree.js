// @ts-check
// The tree of a buddy system. Its leaves are the blocks, and each inner node is a block that has been halved.

/**
 * The leaves are evenly spaced and not to scale, so that the smallest can be read. Each level has one size.
 * @param {HeapRun} run @param {HeapStep} step @param {number} width @param {HeapStyle} style
 * @returns {Drawing}
 */
function buddyTreeDrawing({heapBytes, unitBytes}, step, width, style) {
  const {blocks} = step;
  const topBytes = unitBytes * 2 ** Math.floor(Math.log2(heapBytes / unitBytes));
  /** @param {number} bytes */
  const levelOf = bytes => Math.round(Math.log2(topBytes / bytes));
  const levels = 1 + Math.max(...blocks.map(block => levelOf(block.bytes)));
  const levelHeight = levels > 8 ? 22 : 32;
  const left = Math.max(HEAP_MAP.left, textWidth(style.size(topBytes)) + 8);
  const slot = (width - left - 2) / blocks.length;
  /** @param {number} bytes */
  const y = bytes => 12 + levelHeight * levelOf(bytes);
  /** Whether this step split or made the block. @param {'split' | 'merge'} kind @param {number} offset @param {number} bytes */
  const had = (kind, offset, bytes) => actionsOf(step, kind).some(({extents: [low, high]}) => low[0] === offset && low[1] + high[1] === bytes);
  /** @type {unknown[]} */
  const edges = [];
  /** @type {unknown[]} */
  const nodes = [];
  let next = 0;

  /** @param {HeapBlock} block @param {number} x */
  function addLeaf(block, x) {
    const boxWidth = Math.max(1, Math.min(64, slot - 3));
    const isMerged = had('merge', block.offset, block.bytes);
    nodes.push(svg('g', {class: 'leaf'},
      svg('title', {}, `${block.owner}: ${blockSizeText(block, style)} at ${style.size(block.offset)}`),
      svg('rect', {
        x: x - boxWidth / 2, y: y(block.bytes) - 9, width: boxWidth, height: 18, rx: 3, fill: style.colour(block),
        ...isMerged ? {stroke: HEAP_MAP.merge, 'stroke-width': 3, 'stroke-dasharray': '4 2'} : {stroke: COLOUR.grey},
      }),
      centredText(x, y(block.bytes) + 4, fittingText([block.owner], boxWidth, '12px'), {'font-size': 12})));
  }

  /** Draws the subtree that starts at the next block, and returns where its root is. @param {number} bytes @returns {number} */
  function addTree(bytes) {
    const {offset} = blocks[next];
    if (blocks[next].bytes >= bytes) {
      const x = left + slot * (next + 0.5);
      addLeaf(blocks[next++], x);
      return x;
    }
    const [low, high] = [addTree(bytes / 2), addTree(bytes / 2)];
    const x = (low + high) / 2;
    const isNew = had('split', offset, bytes);
    const colour = isNew ? HEAP_MAP.split : COLOUR.grey;
    edges.push(svg('path', {d: `M${low} ${y(bytes / 2)}V${y(bytes)}H${high}V${y(bytes / 2)}`, fill: 'none', stroke: colour, 'stroke-width': isNew ? 2.5 : 1}));
    nodes.push(svg('circle', {class: 'halved', cx: x, cy: y(bytes), r: Math.min(4, slot / 2), fill: colour}));
    return x;
  }

  // A heap that is no power of two has several trees, each smaller than the one before.
  for (let bytes = topBytes; next < blocks.length; bytes /= 2) {
    if (blocks[next].offset + bytes <= heapBytes) addTree(bytes);
  }
  const sizes = Array.from({length: levels}, (none, level) => topBytes / 2 ** level).map(bytes => [
    svg('path', {d: `M${left} ${y(bytes)}H${width}`, stroke: DRAWING.grid}), textAt(0, y(bytes) + 4, style.size(bytes), {fill: COLOUR.grey})]);
  return {width, height: levels * levelHeight + 2, content: svg('g', {class: 'buddy-tree'}, sizes, edges, nodes)};
}
