// @ts-check
// One step of one allocator: the heap before and after it, what the allocator did, and its free lists.

/** @typedef {{offset: number, bytes: number, owner: string, requested?: number}} HeapBlock Only a block in use has `requested`. */
/** @typedef {{kind: 'search' | 'split' | 'merge', text: string, extents: [number, number][]}} HeapAction Extents are offset and bytes. */
/** @typedef {{text: string, actions: HeapAction[], blocks: HeapBlock[]}} HeapStep */
/** @typedef {{title: string, allocator: string, heapBytes: number, unitBytes: number, headerBytes: number, steps: HeapStep[]}} HeapRun */

/**
 * @typedef {object} HeapStyle What all drawings of a page share.
 * @property {number} spanBytes how much of a heap is drawn
 * @property {(bytes: number) => string} size
 * @property {(block: HeapBlock) => string} colour
 */

const HEAP_MAP = {left: 50, height: 40, mostChips: 24, mostLists: 12, split: COLOUR.vermilion, merge: COLOUR.green};

/** @param {HeapBlock} block */
const isInUse = block => block.requested !== undefined;

/** @param {HeapStep} step @param {HeapAction['kind']} kind */
const actionsOf = (step, kind) => step.actions.filter(action => action.kind === kind);

/** The first of the texts that fits. @param {string[]} texts @param {number} width @param {string} font */
const fittingText = (texts, width, font) => texts.find(text => textWidth(text, font) <= width - 3) ?? '';

/** @param {HeapBlock} block @param {HeapStyle} style */
function blockSizeText({bytes, requested = bytes}, {size}) {
  return requested === bytes ? size(bytes) : `${size(requested)} of ${size(bytes)}`;
}

/** @param {HeapBlock} block @param {(offset: number) => number} x @param {HeapStyle} style @param {number} headerBytes */
function blockShape(block, x, style, headerBytes) {
  const {offset, bytes, owner, requested = bytes} = block;
  const [from, end] = [x(offset), x(offset + bytes)];
  const size = blockSizeText(block, style);
  const unrequested = isInUse(block) ? [[from, x(offset + headerBytes)], [x(offset + headerBytes + requested), end]] : [];
  return svg('g', {class: isInUse(block) ? 'block used' : 'block'},
    svg('title', {}, `${owner}: ${size} at ${style.size(offset)}`),
    svg('rect', {x: from, width: end - from, height: HEAP_MAP.height, fill: style.colour(block), stroke: COLOUR.grey, 'stroke-width': end - from < 4 ? 0.3 : 1}),
    unrequested.map(([left, right]) => left < right && svg('rect', {x: left, width: right - left, height: HEAP_MAP.height, fill: 'url(#hatch)'})),
    centredText((from + end) / 2, 17, fittingText([owner], end - from, 'bold 13px'), isInUse(block) ? {'font-weight': 'bold'} : {fill: COLOUR.grey}),
    centredText((from + end) / 2, 33, fittingText([size, style.size(bytes)], end - from, '12px'), {'font-size': 12}));
}

/**
 * The blocks to scale, with as many of their offsets as there is room for.
 * @param {string} label @param {HeapBlock[]} blocks @param {{width: number, spanBytes: number, headerBytes: number, style: HeapStyle}} frame
 * @param {(x: (offset: number) => number) => unknown} marks
 * @returns {Drawing}
 */
function heapMapDrawing(label, blocks, {width, spanBytes, headerBytes, style}, marks) {
  /** @param {number} offset */
  const x = offset => HEAP_MAP.left + (width - HEAP_MAP.left - 2) * Math.min(1, offset / spanBytes);
  const shown = blocks.filter(block => block.offset < spanBytes);
  const small = {'font-size': 11, fill: COLOUR.grey};
  const limit = width - textWidth(style.size(spanBytes), '11px') - 8;
  let taken = 0;
  const offsets = shown.map(({offset}) => {
    const half = textWidth(style.size(offset), '11px') / 2;
    if (x(offset) - half < taken || x(offset) + half > limit) return null;
    taken = x(offset) + half + 5;
    return [svg('path', {d: `M${x(offset)} ${HEAP_MAP.height}v4`, stroke: COLOUR.grey}), centredText(x(offset), HEAP_MAP.height + 16, style.size(offset), small)];
  });
  return {width, height: HEAP_MAP.height + 24, content: svg('g', {class: `heap-map ${label}`},
    textAt(0, 25, label, {fill: COLOUR.grey}), shown.map(block => blockShape(block, x, style, headerBytes)), offsets,
    textAt(width - 1, HEAP_MAP.height + 16, style.size(spanBytes), {...small, 'text-anchor': 'end'}), marks(x))};
}

/** @param {number} from @param {number} to @param {number} y */
const examinedMark = (from, to, y) => svg('path', {d: `M${from} ${y + 4}v-4H${to}v4`, fill: 'none', stroke: COLOUR.search, 'stroke-width': 1.5});

/** @param {'split' | 'merge'} kind @param {number} x @param {number} height */
const borderMark = (kind, x, height) =>
  svg('path', {d: `M${x} -3v${height + 6}`, stroke: HEAP_MAP[kind], 'stroke-width': 3, 'stroke-dasharray': kind === 'merge' && '4 2'});

/** @param {HeapStep} step @param {'split' | 'merge'} kind @param {(offset: number) => number} x */
const borderMarks = (step, kind, x) =>
  actionsOf(step, kind).map(({extents}) => svg('g', {class: kind}, borderMark(kind, x(extents[1][0]), HEAP_MAP.height)));

/** A step of `swap` may search several times. The last search is the one that found room. @param {HeapStep} step @param {(offset: number) => number} x */
function examinedMarks(step, x) {
  let lastNumberAt = Infinity;
  return (actionsOf(step, 'search').at(-1)?.extents ?? []).map(([offset, bytes], i) => {
    const [from, to] = [x(offset), x(offset + bytes)];
    const isRoomy = Math.abs((from + to) / 2 - lastNumberAt) > 14;
    if (isRoomy) lastNumberAt = (from + to) / 2;
    return svg('g', {class: 'examined'}, examinedMark(from + 1, Math.max(from + 1, to - 1), -7),
      isRoomy && centredText(lastNumberAt, -10, String(i + 1), {fill: COLOUR.search, 'font-size': 11, 'font-weight': 'bold'}));
  });
}

/**
 * A row of labelled boxes.
 * @param {string} label @param {[string, string][]} chips each is a text and a colour @param {number} width
 * @param {boolean} isLinked whether arrows join them
 * @returns {Drawing}
 */
function chipsDrawing(label, chips, width, isLinked) {
  const left = Math.max(HEAP_MAP.left, textWidth(label) + 8);
  const more = chips.length - HEAP_MAP.mostChips;
  const boxes = chips.slice(0, HEAP_MAP.mostChips).map(([text, colour], i) => {
    const inner = textWidth(text, '12px') + 12;
    return {width: inner, height: 24, content: [
      svg('rect', {y: 1, width: inner, height: 19, rx: 3, fill: colour, stroke: COLOUR.grey}), textAt(6, 15, text, {'font-size': 12}),
      isLinked && i + 1 < chips.length && svg('path', {d: `M${inner} 10.5h13m-4 -3l4 3l-4 3`, fill: 'none', stroke: COLOUR.grey})]};
  });
  const rest = more > 0 ? `and ${more} more` : chips.length ? '' : 'none';
  const row = flowDrawings([...boxes, ...rest ? [{width: textWidth(rest), height: 24, content: textAt(0, 15, rest)}] : []], width - left - 14, isLinked ? 14 : 5);
  return {width, height: row.height, content: [textAt(0, 15, label, {fill: COLOUR.grey}), movedTo(left, 0, row.content)]};
}

/** @param {string} text @param {number} width */
const heapHeading = (text, width) => stackDrawings([gapDrawing(6), paragraphDrawing(text, width, {weight: 'bold'})]);

/** The free blocks, in the order in which this allocator keeps them. @param {HeapRun} run @param {HeapStep} step @param {number} width @param {HeapStyle} style */
function freeListsDrawing({allocator}, step, width, {size}) {
  const free = step.blocks.filter(block => !isInUse(block));
  /** @param {string} label @param {HeapBlock[]} blocks @param {boolean} isLinked */
  const list = (label, blocks, isLinked) => chipsDrawing(label, blocks.map(({offset, bytes, owner}) =>
    [`${owner === 'free' ? size(bytes) : owner} at ${size(offset)}`, '#fff']), width, isLinked);
  let parts = [heapHeading('Free blocks, by address', width), list('', free, false)];
  if (allocator.startsWith('free-list')) {
    parts = [heapHeading('Free list', width), list('', free, true)];
  } else if (['segregated', 'size-tree'].includes(allocator)) {
    parts = [heapHeading('Free blocks, by size', width), list('', [...free].sort((a, b) => a.bytes - b.bytes), false)];
  } else if (['buddy', 'partitions'].includes(allocator) && free.length) {
    const single = free.filter(block => block.owner === 'free');
    const sizes = [...new Set(single.map(block => block.bytes))].sort((a, b) => a - b);
    const rest = free.filter(block => block.owner !== 'free' || sizes.indexOf(block.bytes) >= HEAP_MAP.mostLists);
    parts = [heapHeading('Free lists, one for each size', width),
      ...sizes.slice(0, HEAP_MAP.mostLists).map(bytes => list(size(bytes), single.filter(block => block.bytes === bytes), true)),
      ...rest.length ? [list('others', rest, false)] : []];
  }
  const {height, content} = stackDrawings(parts);
  return {width, height, content: svg('g', {class: 'free-lists'}, content)};
}

/** @param {HeapRun} run @param {number} index @param {number} width @param {HeapStyle} style @returns {Drawing} */
function heapStepDrawing(run, index, width, style) {
  const step = run.steps[index];
  const frame = {width, spanBytes: Math.min(run.heapBytes, style.spanBytes), headerBytes: run.headerBytes, style};
  const colours = {search: COLOUR.search, split: '#a84300', merge: '#007a59'};
  const used = step.blocks.filter(isInUse);
  return stackDrawings([
    paragraphDrawing(run.title, width, {size: 15, weight: 'bold'}),
    paragraphDrawing(step.text, width, {size: 15}),
    gapDrawing(24),
    heapMapDrawing('before', run.steps[Math.max(0, index - 1)].blocks, frame, x => [examinedMarks(step, x), borderMarks(step, 'merge', x)]),
    heapMapDrawing('after', step.blocks, frame, x => borderMarks(step, 'split', x)),
    ...step.actions.map(action => paragraphDrawing(action.text, width, {colour: colours[action.kind]})),
    heapHeading('In use', width),
    chipsDrawing('', used.map(block =>
      [`${shorten(block.owner, 20)}: ${blockSizeText(block, style)} at ${style.size(block.offset)}`, style.colour(block)]), width, false),
    freeListsDrawing(run, step, width, style),
    ...run.allocator === 'buddy' ? [heapHeading('Buddy tree', width), buddyTreeDrawing(run, step, width, style)] : [],
    gapDrawing(10)]);
}

/** @param {number} width */
const heapLegendDrawing = width => legendDrawing([
  boxKey('free', {fill: '#fff', stroke: COLOUR.grey}),
  boxKey('in use', {fill: OWNER_COLOURS[0], stroke: COLOUR.grey}),
  boxKey('rounding and header', {fill: 'url(#hatch)', stroke: COLOUR.grey}),
  {label: 'examined by the fit, in order', mark: examinedMark(4, 26, 5)},
  {label: 'split', mark: borderMark('split', 22, 10)},
  {label: 'merged', mark: borderMark('merge', 22, 10)},
], width);
