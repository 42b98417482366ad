// The message sequence chart of one pass: a line for each node, and an arrow for each frame, in the order of sending.
// It is styled by attributes alone, so that the saved file looks the same.

const SEQUENCE = {row: 30, top: 78, margin: 110, mostRows: 600, wholeRun: 'all'};

const passName = pass => `pass ${pass.split('#')[1]} of node ${nodeOf(pass)}`;

/** What a step did to passes on its node, as [pass, words]. */
function passNotes(step) {
  if (step.type !== 'look' || !step.state.nodes.has(step.node)) return [];
  const [before, after] = [step.before, step.state].map(state => state.nodes.get(step.node));
  const lacking = (tables, others) => tables.filter(table => leaderOf(table) && !others.some(other => other.pass === table.pass));
  const isDead = id => before.blocks.get(id)?.proxy === false && (after.blocks.get(id)?.dying || objectsFreedIn(step).some(block => block.id === id));
  const outcome = table => {
    const dead = (table.entries ?? []).filter(isDead).map(id => shorten(labelOf(id), 12));
    return dead.length ? `garbage: ${listText(dead, 3)}` : 'ends';
  };
  return [
    ...lacking(after.tables, before.tables).filter(table => leaderOf(table) === step.node).map(table => [table.pass, 'starts']),
    ...lacking(before.tables, after.tables).map(table => [table.pass, outcome(table)])];
}

/** The rows of each pass, in the order in which the passes first appear. A row is a step with a note or a frame. */
function sequences(recording) {
  const all = new Map();
  const add = (pass, row) => (all.get(pass) ?? all.set(pass, []).get(pass)).push(row);
  const whole = [];
  for (const step of recording.steps.filter(each => !each.sampled)) {
    passNotes(step).forEach(([pass, note]) => add(pass, {step, note}));
    for (const frame of step.sent.filter(each => each.count)) {
      whole.push({step, frame});
      for (const pass of new Set(frame.messages.map(message => message[2]).filter(Boolean))) {
        const messages = frame.messages.filter(message => message[2] === pass);
        add(pass, {step, frame: {...frame, messages, count: messages.length}});
      }
    }
  }
  return all.set(SEQUENCE.wholeRun, whole);
}

function sequenceArrow(frame, laneX, y, width) {
  const {colour, dash} = FAMILIES[frameFamily(frame)];
  const [from, to] = [laneX(frame.from), laneX(frame.to)];
  const way = Math.sign(to - from);
  const arrives = frame.handledAt !== undefined;
  const end = arrives ? to : to - 18 * way;
  const words = framesTag([frame], 3);
  const half = 4.2 * words.length;
  return [
    svg('line', {x1: from, y1: y, x2: end, y2: y, stroke: colour, 'stroke-width': 1.8, 'stroke-dasharray': dash}),
    svg('path', {d: arrives ? `M${end} ${y}l${-11 * way} -4.5v9z` : `M${end - 5} ${y - 5}l10 10m0 -10l-10 10`, fill: colour, stroke: colour}),
    svg('text', {
      x: Math.max(SEQUENCE.margin + half, Math.min(width - half, (from + to) / 2)), y: y - 6, 'text-anchor': 'middle',
      stroke: '#fff', 'stroke-width': 4, 'paint-order': 'stroke',
    }, words)];
}

function sequenceNote(words, x, y, width) {
  const half = 4 * words.length + 8;
  const middle = Math.max(SEQUENCE.margin + half, Math.min(width - half - 1, x));
  return [svg('rect', {x: middle - half, y: y - 16, width: 2 * half, height: 22, rx: 5, fill: '#f3dfea', stroke: COLOUR.search}),
    svg('text', {x: middle, y, 'text-anchor': 'middle'}, words)];
}

function drawSequence(viewer, title, rows) {
  const nodes = [...viewer.recording.nodeLayouts.keys()];
  const lane = Math.max(72, Math.min(220, 1160 / nodes.length));
  const laneX = node => SEQUENCE.margin + lane * (nodes.indexOf(node) + 0.5);
  const drawn = rows.slice(0, SEQUENCE.mostRows);
  const cut = rows.length > drawn.length ? `${figure(rows.length - drawn.length)} more rows are left out.`
    : DATA.summarised ? 'Messages from the summarised part of the run are missing.' : '';
  const [width, bottom] = [SEQUENCE.margin + lane * nodes.length, SEQUENCE.top + SEQUENCE.row * drawn.length];
  const height = bottom + (cut ? 24 : 0);
  const row = ({step, frame, note}, i) => {
    const y = SEQUENCE.top + SEQUENCE.row * i + 8;
    return svg('g', {class: 'row', 'data-step': step.index, click: () => viewer.go(step.index)},
      svg('rect', {class: 'band', x: 0, y: y - 21, width, height: SEQUENCE.row, fill: '#fff', 'fill-opacity': 0}),
      svg('text', {x: 6, y, fill: COLOUR.grey, 'font-size': 12}, `step ${step.index}${frame?.handledAt ? ` → ${frame.handledAt}` : ''}`),
      frame ? sequenceArrow(frame, laneX, y, width) : sequenceNote(note, laneX(step.node), y, width));
  };
  return svg('svg', {width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': FONT, 'font-size': 14, fill: COLOUR.ink},
    svg('rect', {width, height, fill: '#fff'}),
    svg('text', {x: 6, y: 20, 'font-weight': 'bold'}, `${shorten(DATA.title, 40)}: ${title}`),
    nodes.map(node => [
      svg('line', {class: 'lifeline', x1: laneX(node), x2: laneX(node), y1: 56, y2: bottom, stroke: COLOUR.faint, 'stroke-width': 2}),
      svg('text', {x: laneX(node), y: 48, 'text-anchor': 'middle', 'font-weight': 'bold'}, `node ${node}`)]),
    drawn.map(row), cut && svg('text', {x: 6, y: bottom + 14, fill: COLOUR.grey}, cut));
}

function saveSequence(pass) {
  const text = new XMLSerializer().serializeToString(byId('sequence').firstChild);
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  html('a', {href, download: pass === SEQUENCE.wholeRun ? 'messages.svg' : `pass-${pass.replace('#', '-')}.svg`}).click();
}

/** The chart follows the steps from pass to pass; choosing a pass goes to its start. */
function sequenceView(viewer) {
  if (!viewer.recording.frames.size) return () => {};
  const all = sequences(viewer.recording);
  const passes = [...all.keys()].filter(pass => pass !== SEQUENCE.wholeRun);
  const frames = pass => all.get(pass).filter(row => row.frame).length;
  const title = pass => pass === SEQUENCE.wholeRun ? 'the whole run' : passName(pass);
  const choice = fill(byId('pass'), [...all.keys()].map(pass => html('option', {value: pass}, `${title(pass)} (${plural(frames(pass), 'frame')})`)));
  const frees = pass => all.get(pass).some(row => row.note?.startsWith('garbage'));
  choice.value = [...passes].sort((a, b) => frees(b) - frees(a) || frames(b) - frames(a))[0] ?? SEQUENCE.wholeRun;
  choice.onchange = () => viewer.go(choice.value === SEQUENCE.wholeRun ? viewer.step.index : all.get(choice.value)[0].step.index);
  byId('save-sequence').onclick = () => saveSequence(choice.value);
  byId('sequence-panel').hidden = false;
  let drawn;
  return ({step}) => {
    const spans = pass => all.get(pass)[0].step.index <= step.index && step.index <= all.get(pass).at(-1).step.index;
    if (choice.value !== SEQUENCE.wholeRun && !spans(choice.value)) choice.value = passes.findLast(spans) ?? choice.value;
    if (drawn !== choice.value) fill(byId('sequence'), drawSequence(viewer, title(choice.value), all.get(choice.value)));
    drawn = choice.value;
    for (const row of byId('sequence').querySelectorAll('.row')) {
      row.classList.toggle('present', +row.dataset.step === step.index);
    }
    const [place, row] = [byId('sequence'), byId('sequence').querySelector('.present')];
    const below = row && row.getBoundingClientRect().top - place.getBoundingClientRect().top;
    if (below < 0 || below > place.clientHeight - SEQUENCE.row) place.scrollTop += below - place.clientHeight / 2;
  };
}
