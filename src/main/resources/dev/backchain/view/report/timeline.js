// @ts-check
// Memory over time: a rectangle for each stay of a block at one address.

/** @typedef {{block: HeapBlock, first: number, last: number}} Stay `first` and `last` are steps. */

const TIMELINE = {left: 80, right: 1270, top: 8, bottom: 248};

/** A block that does not change is the same object from step to step. @param {HeapStep[]} steps @returns {Stay[]} */
function staysOf(steps) {
  /** @type {Map<HeapBlock, Stay>} */
  const stays = new Map();
  steps.forEach((step, index) => step.blocks.filter(isInUse).forEach(block =>
    stays.set(block, {block, first: stays.get(block)?.first ?? index, last: index})));
  return [...stays.values()];
}

/** Where a step's column starts. @param {HeapRun} run @param {number} index */
const timelineX = (run, index) => TIMELINE.left + (TIMELINE.right - TIMELINE.left) * index / run.steps.length;

/** @param {HeapRun} run @param {HeapStyle} style @returns {Drawing} */
function timelineDrawing(run, style) {
  const spanBytes = Math.min(run.heapBytes, style.spanBytes);
  /** @param {number} offset */
  const y = offset => TIMELINE.top + (TIMELINE.bottom - TIMELINE.top) * offset / spanBytes;
  const stays = staysOf(run.steps).map(({block, first, last}) => {
    const [from, to] = [timelineX(run, first), timelineX(run, last + 1)];
    const [top, bottom] = [y(block.offset), y(block.offset + block.bytes)];
    return [
      svg('rect', {
        class: 'stay', x: from, y: top, width: to - from, height: bottom - top, fill: style.colour(block),
        stroke: COLOUR.grey, 'stroke-width': bottom - top < 4 ? 0.3 : 1,
      }),
      bottom - top > 13 && centredText((from + to) / 2, (top + bottom) / 2 + 4, fittingText([block.owner, shorten(block.owner, 4)], to - from + 3, '13px'))];
  });
  const offsets = [0, 1, 2, 3, 4].map(quarter => spanBytes * quarter / 4).filter(Number.isInteger);
  return {width: TIMELINE.right + 10, height: TIMELINE.bottom + 44, content: [
    leftAxis(offsets.map(offset => [y(offset), style.size(offset)]), 'offset (bytes)', TIMELINE),
    bottomAxis(roundTicks(run.steps.length - 1, 1, 24).map(index => [timelineX(run, index + 0.5), String(index)]), 'step', TIMELINE),
    stays]};
}

/**
 * @param {HeapRun} run @param {HeapStyle} style @param {(index: number) => void} go
 * @returns {{panel: HTMLElement, mark: (index: number) => void}}
 */
function timelinePanel(run, style, go) {
  const title = `Memory over time: ${run.title}`;
  const note = 'Each box is a block in use, for as long as it stays at its offset.';
  const picture = drawingElement(timelineDrawing(run, style), title);
  const columns = run.steps.map((step, index) => svg('rect', {
    class: 'step', x: timelineX(run, index), y: TIMELINE.top, width: timelineX(run, 1) - TIMELINE.left, height: TIMELINE.bottom - TIMELINE.top,
    click: () => go(index),
  }, svg('title', {}, step.text)));
  picture.append(...columns);
  const saving = saveButtons(() => ({
    title, note, drawing: timelineDrawing(run, style),
    rows: [['block', 'offset (bytes)', 'size (bytes)', 'first step', 'last step'],
      ...staysOf(run.steps).map(({block, first, last}) => [block.owner, block.offset, block.bytes, first, last])],
  }));
  return {
    panel: html('section', {class: 'panel timeline'}, saving, html('h2', {}, title), html('p', {class: 'quiet'}, `${note} Click a step to go there.`), picture),
    mark: index => columns.forEach((column, i) => column.classList.toggle('present', i === index)),
  };
}
