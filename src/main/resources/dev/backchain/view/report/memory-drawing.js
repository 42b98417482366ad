// @ts-check
// The nodes' arenas at one step of a run, in SVG, for saving.

/** @typedef {{at: number, bytes: number, kind: string, name: string}} ArenaExtent */
/** @typedef {{number: number, spanBytes: number, shares: number[], extents: ArenaExtent[]}} ArenaMap A large arena has only `shares`. */

/** @type {Record<string, string>} */
const ARENA_FILLS = {live: '#bfe0f5', garbage: 'url(#stripes)', condemned: '#e8a179', proxy: '#fff', backpack: 'url(#dots)'};

/** @param {string} kind */
const arenaFill = kind => ({fill: ARENA_FILLS[kind] ?? '#e4e8ee', stroke: COLOUR.grey});

/** @param {ArenaMap} arena @param {number} width @returns {Drawing} */
function arenaDrawing({number, spanBytes, shares, extents}, width) {
  const area = {left: 70, right: width - 24, top: 2, bottom: 30};
  /** @param {number} bytes */
  const scale = bytes => (area.right - area.left) * bytes / spanBytes;
  const height = area.bottom - area.top;
  const offsets = [0, 1, 2, 3, 4].map(quarter => spanBytes * quarter / 4);
  const blocks = extents.map(({at, bytes, kind, name}) => [
    svg('rect', {x: scale(at), width: scale(bytes), height, ...arenaFill(kind)}),
    kind !== 'backpack' && textWidth(name) < scale(bytes) && centredText(scale(at + bytes / 2), 19, name)]);
  return {width, height: area.bottom + 28, content: [
    textAt(0, 21, `Node ${number}`, {'font-weight': 'bold'}),
    bottomAxis(offsets.map(offset => [area.left + scale(offset), figure(offset)]), '', area),
    movedTo(area.left, area.top, [fullnessShape(shares, scale(spanBytes), height), blocks])]};
}

/** @param {ArenaMap[]} arenas @param {number} stepIndex @returns {SavedChart} */
function savedArenas(arenas, stepIndex) {
  const width = 960;
  const kinds = [...new Set(arenas.flatMap(arena => arena.extents.map(extent => extent.kind)))];
  const isCoarse = arenas.some(arena => arena.shares.length);
  const keys = [
    ...kinds.map(kind => boxKey(kind, arenaFill(kind))),
    ...isCoarse ? [boxKey('in use; the height is how full that part is', {fill: COLOUR.blue})] : [],
    boxKey('free', {fill: '#eef1f5'})];
  return {
    title: `Memory at step ${stepIndex}`,
    drawing: stackDrawings([
      ...arenas.map(arena => arenaDrawing(arena, width)),
      {width, height: 22, content: centredText(width / 2, 10, 'offset (bytes)')}, legendDrawing(keys, width)]),
    rows: [['node', 'offset (bytes)', 'size (bytes)', 'block', 'kind', 'in use (%)'], ...arenas.flatMap(({number, spanBytes, shares, extents}) => [
      ...extents.map(({at, bytes, kind, name}) => [number, at, bytes, name, kind, 100]),
      ...shares.map((share, i) => [number, spanBytes * i / shares.length, spanBytes / shares.length, '', '', share])])],
  };
}
