// @ts-check
// Lets the reader step through `alloc`, `swap` or `overlays`, with several allocators or policies side by side.

/** @typedef {{text: string, actions: HeapAction[], gone: number[], added: [number, number, string, number?][]}} StepData */
/** @typedef {{cut: boolean, sizes: Record<number, string>, runs: (Omit<HeapRun, 'steps'> & {steps: StepData[]})[]}} StepsData */

const OWNER_COLOURS = ['#bfe0f5', '#ffd98a', '#b5e6d6', '#f3cfe3', '#f7c3a1', '#f7f1a0', '#d5dae2', '#cfc8f0'];
const STEP_CARDS = {shownAtFirst: 6, width: 640, gap: 28};

/** The page's data has only what each step changed. @param {StepData[]} steps @returns {HeapStep[]} */
function replayHeapSteps(steps) {
  /** @type {HeapBlock[]} */
  let blocks = [];
  return steps.map(({text, actions, gone, added}) => {
    blocks = [
      ...blocks.filter(block => !gone.includes(block.offset)),
      ...added.map(([offset, bytes, owner, requested]) => ({offset, bytes, owner, requested})),
    ].sort((a, b) => a.offset - b.offset);
    return {text, actions, blocks};
  });
}

/** All runs share one scale and one colour for each owner. @param {HeapRun[]} runs @param {Record<number, string>} sizes @returns {HeapStyle} */
function heapStyleOf(runs, sizes) {
  const used = runs.flatMap(run => staysOf(run.steps)).map(stay => stay.block);
  const owners = new Map([...new Set(used.map(block => block.owner))].map((owner, i) => [owner, OWNER_COLOURS[i % OWNER_COLOURS.length]]));
  const heapBytes = Math.max(...runs.map(run => run.heapBytes));
  const topBytes = used.reduce((top, block) => Math.max(top, block.offset + block.bytes), runs[0].unitBytes);
  // In a heap that is mostly untouched the blocks would be too small to see.
  const isMostlyUntouched = used.length > 0 && 8 * topBytes <= heapBytes;
  return {
    spanBytes: isMostlyUntouched ? runs[0].unitBytes * 2 ** Math.ceil(Math.log2(topBytes / runs[0].unitBytes)) : heapBytes,
    size: bytes => sizes[bytes] ?? (bytes % 1024 ? String(bytes) : `${bytes / 1024}k`),
    colour: block => isInUse(block) ? owners.get(block.owner) ?? '#fff' : '#fff',
  };
}

/** @param {HeapRun[]} runs @param {HeapStyle} style */
const spanNote = (runs, {spanBytes, size}) =>
  runs.some(run => spanBytes < run.heapBytes) ? `The maps end at ${size(spanBytes)}; all beyond that is free.` : '';

/** @param {HeapRun[]} runs @param {number} index @param {HeapStyle} style @returns {SavedChart} */
function savedHeapStep(runs, index, style) {
  const width = runs.length > 1 ? 2 * STEP_CARDS.width + STEP_CARDS.gap : STEP_CARDS.width;
  const cards = runs.map(run => heapStepDrawing(run, index, STEP_CARDS.width, style));
  return {
    title: `Memory at step ${index}`,
    note: `Sizes and offsets are in bytes; k is 1,024. ${spanNote(runs, style)}`,
    drawing: stackDrawings([flowDrawings(cards, width, STEP_CARDS.gap), heapLegendDrawing(width)]),
    rows: [['run', 'step', 'offset (bytes)', 'size (bytes)', 'owner', 'requested (bytes)'],
      ...runs.flatMap(run => run.steps[index].blocks.map(block => [run.title, index, block.offset, block.bytes, block.owner, block.requested]))],
  };
}

/**
 * @param {number} last @param {() => number} present @param {(index: number) => void} go
 * @returns {{controls: unknown[], update: () => void}}
 */
function heapStepControls(last, present, go) {
  /** @type {[string, string, string, string, () => number][]} */
  const moves = [
    ['first', '|◂', 'First step', 'Home', () => 0],
    ['back', '◂ Back', 'One step back', 'ArrowLeft', () => present() - 1],
    ['forward', 'Step ▸', 'One step on', 'ArrowRight', () => present() + 1],
    ['last', '▸|', 'Last step', 'End', () => last]];
  const scrubber = html('input', {id: 'scrubber', type: 'range', min: 0, max: last, 'aria-label': 'Step', input: () => go(+scrubber.value)});
  const position = html('b', {id: 'position', 'aria-live': 'polite'});
  addEventListener('keydown', event => {
    const target = moves.find(move => move[3] === event.key)?.[4];
    if (!target || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(target());
  });
  return {
    controls: [moves.map(([id, text, title, , target]) => html('button', {id, title, 'aria-label': title, click: () => go(target())}, text)), scrubber, position],
    update: () => {
      scrubber.value = present();
      fill(position, `step ${present()} of ${last}`);
    },
  };
}

/** @param {StepsData} data @param {HTMLElement} place */
function showHeapSteps(data, place) {
  const runs = data.runs.map(run => ({...run, steps: replayHeapSteps(run.steps)}));
  const last = Math.min(...runs.map(run => run.steps.length)) - 1;
  const boxes = runs.map((run, i) => html('input', {type: 'checkbox', checked: i < STEP_CARDS.shownAtFirst && '', change: choose}));
  const [cards, timelinePlace, limits] = [html('div', {id: 'step-cards'}), html('div', {id: 'timelines'}), html('span', {class: 'quiet'})];
  const {controls, update} = heapStepControls(last, () => index, go);
  const linkedStep = () => Number(/^#step=(\d+)$/.exec(location.hash)?.[1] ?? 1);
  let index = linkedStep();
  let shown = runs;
  let style = heapStyleOf(runs, data.sizes);
  /** @type {ReturnType<typeof timelinePanel>[]} */
  let timelines = [];
  let addressTimer = 0;

  /** @param {number} wanted */
  function show(wanted) {
    index = Math.max(0, Math.min(last, wanted));
    update();
    const width = shown.length > 1 ? STEP_CARDS.width : 1.6 * STEP_CARDS.width;
    fill(cards, shown.map(run => drawingElement(heapStepDrawing(run, index, width, style), `${run.title}: ${run.steps[index].text}`)));
    timelines.forEach(timeline => timeline.mark(index));
  }

  /** Keeps the step in the address, so that a slide can link to it. Browsers limit how often that may change. @param {number} wanted */
  function go(wanted) {
    show(wanted);
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => history.replaceState(null, '', `#step=${index}`), 300);
  }

  function choose() {
    shown = runs.filter((run, i) => boxes[i].checked);
    // The last one that is shown cannot be switched off.
    boxes.forEach(box => { box.disabled = box.checked && shown.length === 1; });
    style = heapStyleOf(shown, data.sizes);
    timelines = shown.map(run => timelinePanel(run, style, go));
    fill(timelinePlace, timelines.map(timeline => timeline.panel));
    fill(limits, data.cut && `Only the first ${last} steps are here; --steps prints all. `,
      spanNote(shown, style));
    show(index);
  }

  fill(place,
    html('nav', {class: 'stepping', 'aria-label': 'Steps'}, controls),
    html('section', {class: 'panel', id: 'step-panel'},
      saveButtons(() => savedHeapStep(shown, index, style)),
      html('div', {id: 'runs'}, runs.length > 1 && runs.map((run, i) => html('label', {}, boxes[i], ` ${run.title}`)), limits),
      cards, drawingElement(heapLegendDrawing(1.6 * STEP_CARDS.width), 'Legend')),
    timelinePlace);
  addEventListener('hashchange', () => show(linkedStep()));
  choose();
}
