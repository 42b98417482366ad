// The message sequence chart of one pass, or of the whole run: a line for each node, and time running down. An arrow
// slants from where its frame is sent to where it is handled, so frames that race cross. The chart is styled by
// attributes alone, so that the saved file looks the same.

const SEQUENCE = {row: 26, arrivalRow: 22, top: 64, margin: 70, mostRows: 900, wholeRun: 'all'};

/** Fill and border of a note. */
const NOTE_LOOKS = {pass: ['#f3dfea', COLOUR.search], heap: ['#eef1f5', COLOUR.grey], fault: ['#fbe9df', '#a84300']};

/** The changes to a heap that can race with a frame, or that a race decides. */
const CHARTED_VERBS = /^(drops a handle|unbinds|clears|frees|takes in) /;

const LINK_FAULTS = ['hold', 'resume', 'cut', 'reconnect', 'heal'];

const passName = pass => `pass ${pass.split('#')[1]} of node ${nodeOf(pass)}`;

/** What a step did to passes on its node, as [pass, words]. */
function passNotes(step) {
  if (step.type !== 'look' || !step.state.nodes.has(step.node)) return [];
  const [before, after] = [step.before, step.state].map(state => state.nodes.get(step.node));
  const lacking = (tables, others) => tables.filter(table => leaderOf(table) && !others.some(other => other.pass === table.pass));
  const isDead = id => before.blocks.get(id)?.proxy === false && (after.blocks.get(id)?.dying || objectsFreedIn(step).some(block => block.id === id));
  const outcome = table => {
    const dead = (table.entries ?? []).filter(isDead).map(id => shorten(labelOf(id), 12));
    const isCalledOff = step.finishes.some(finish => finish.reason === 'SETTLED');
    return dead.length && !isCalledOff ? `garbage: ${listText(dead, 3)}` : 'ends';
  };
  return [
    ...lacking(after.tables, before.tables).filter(table => leaderOf(table) === step.node).map(table => [table.pass, 'starts']),
    ...lacking(before.tables, after.tables).map(table => [table.pass, outcome(table)])];
}

/** For each pass, in the order in which they appear: its first and last step, its frames, and the objects that it meets. */
function passesOf(recording) {
  const all = new Map();
  const meet = (pass, step, ids) => {
    if (!all.has(pass)) all.set(pass, {id: pass, first: step.index, last: 0, frames: new Set(), objects: new Set(), frees: false});
    const found = all.get(pass);
    found.last = Math.max(found.last, step.index);
    ids.filter(Boolean).forEach(id => found.objects.add(id));
    return found;
  };
  for (const step of recording.steps.filter(each => !each.sampled)) {
    passNotes(step).forEach(([pass, note]) => meet(pass, step, []).frees ||= note.startsWith('garbage'));
    step.state.nodes.get(step.node)?.tables.filter(leaderOf).forEach(table => meet(table.pass, step, table.entries ?? []));
    for (const frame of step.sent) {
      for (const [, id, pass] of frame.messages.filter(message => message[2])) {
        meet(pass, step, [id]).frames.add(frame);
        meet(pass, recording.steps[frame.handledAt] ?? step, []);
      }
    }
  }
  return all;
}

/** The notes of one step, as {words, look, node}. One without a node is about links, and goes across the chart. */
function stepNotes(step, pass) {
  const notes = [];
  if (step.type === 'fault') {
    const hasLane = step.state.nodes.has(step.node) && !LINK_FAULTS.includes(step.fault);
    notes.push({words: describeFault(step).text, look: 'fault', node: hasLane ? step.node : 0});
  } else if (step.type === 'look' && step.state.nodes.has(step.node)) {
    const isDying = id => step.before.nodes.get(step.node).blocks.get(id)?.dying;
    const isWanted = (verb, id) => CHARTED_VERBS.test(verb) && !(verb.startsWith('clears') && isDying(id)) && (!pass || pass.objects.has(id));
    notes.push(...heapClauses(step, step.node, isWanted).map(words => ({words, look: 'heap', node: step.node})),
      ...passNotes(step).filter(([id]) => !pass || id === pass.id)
        .map(([id, words]) => ({words: pass ? words : `${passName(id)}${words.startsWith('garbage') ? ' finds' : ''} ${words}`, look: 'pass', node: step.node})));
  }
  if (step.wrong) notes.push({words: `✕ ${shorten(describe(step).aside, 130)}`, look: 'fault', node: 0});
  return notes;
}

/** The steps that bear on a pass: from the last drop before it to the last free of what it found, and the faults that still hold. */
function stepsAround({steps, fates}, pass) {
  const isDrop = step => stepNotes(step, pass).some(note => note.look === 'heap');
  const first = steps.findLast(step => step.index < pass.first && isDrop(step))?.index ?? pass.first;
  const last = Math.max(pass.last, ...pass.frees ? [...pass.objects].map(id => fates.get(id)?.freed ?? 0) : []);
  const {blocked, nodes} = steps[first].state;
  const stillHolds = ({fault, node, peers}) => ['hold', 'cut'].includes(fault) ? peers.some(peer => blocked.has(linkKey(node, peer)))
    : ['crash', 'pause', 'exclude'].includes(fault) && nodes.get(node)?.condition !== 'running';
  return [...steps.slice(0, first).filter(stillHolds), ...steps.slice(first, last + 1)];
}

/**
 * A row is a step with the frames that arrive, with a note, or with frames that say the same. The chart of a pass also
 * has the frames of no pass that name one of its objects, since those are what it races with.
 */
function sequenceRows(recording, pass) {
  const steps = (pass ? stepsAround(recording, pass) : recording.steps).filter(step => !step.sampled);
  const isOwn = ([, id, ofPass]) => ofPass ? ofPass === pass.id : pass.objects.has(id);
  const tagOf = frame => {
    const messages = pass && frame.messages.filter(isOwn);
    return framesTag([pass ? {messages, count: messages.length} : frame], 3);
  };
  const sent = new Set(steps.flatMap(step => step.sent).filter(tagOf));
  return steps.flatMap(step => {
    const arrivals = step.handled.filter(frame => sent.has(frame));
    const frames = step.sent.filter(frame => sent.has(frame));
    return [
      ...arrivals.length ? [{step, arrivals}] : [],
      ...stepNotes(step, pass).map(note => ({step, note})),
      ...[...new Set(frames.map(tagOf))].map(tag => ({step, tag, frames: frames.filter(frame => tagOf(frame) === tag)}))];
  });
}

/** A frame that is never handled ends in a cross. One that is handled below the chart runs out of it. */
function sequenceArrow(frame, y1, {laneX, arrivalY, bottom}) {
  const {colour, dash} = FAMILIES[frameFamily(frame)];
  const [x1, to] = [laneX(frame.from), laneX(frame.to)];
  const isLost = frame.handledAt === undefined;
  const [x2, y2] = isLost ? [to - 24 * Math.sign(to - x1), y1 + SEQUENCE.row / 2] : [to, arrivalY.get(frame) ?? bottom];
  const turn = Math.atan2(y2 - y1, x2 - x1) * 180 / Math.PI;
  return [
    svg('line', {class: 'frame', x1, y1, x2, y2, stroke: colour, 'stroke-width': 1.8, 'stroke-dasharray': dash}),
    (isLost || arrivalY.has(frame)) && svg('path', {
      d: isLost ? 'M-5 -5l10 10m0 -10l-10 10' : 'M0 0l-11 -4.5v9z', fill: colour, stroke: colour, transform: `translate(${x2} ${y2}) rotate(${turn})`,
    })];
}

/** The middle of a text that should be at x, moved as far as it takes to stay on the chart. */
const middleWithin = (x, half, width) => Math.max(SEQUENCE.margin + half, Math.min(width - half - 1, x));

function sequenceTag({tag, frames}, y, {laneX, width}) {
  const [from, half] = [laneX(frames[0].from), scaledTextWidth(tag, 14, 'normal') / 2];
  const x = middleWithin(from + Math.sign(laneX(frames[0].to) - from) * (half + 8), half, width);
  return [svg('circle', {cx: from, cy: y, r: 3}),
    svg('text', {x, y: y - 4, 'text-anchor': 'middle', stroke: '#fff', 'stroke-width': 4, 'paint-order': 'stroke'}, tag)];
}

function sequenceNote({words, look, node}, y, {laneX, width}) {
  const [paint, stroke] = NOTE_LOOKS[look];
  const text = shorten(words, Math.floor((width - SEQUENCE.margin) / 8));
  const half = scaledTextWidth(text, 14, 'normal') / 2 + 8;
  const x = middleWithin(node ? laneX(node) : (SEQUENCE.margin + width) / 2, half, width);
  return [!node && svg('line', {x1: SEQUENCE.margin, x2: width, y1: y - 6, y2: y - 6, stroke, 'stroke-dasharray': '6 4'}),
    svg('rect', {x: x - half, y: y - 17, width: 2 * half, height: 22, rx: 5, fill: paint, stroke}),
    svg('text', {class: `note ${look}`, x, y: y - 1, 'text-anchor': 'middle'}, text)];
}

/** A node's line is dashed while it is down or stands still. */
function lifeline(node, rows, {laneX, bottom}) {
  const isDown = ({step}) => step.state.nodes.get(node).condition !== 'running';
  const parts = [{y: SEQUENCE.top - 8, down: false}];
  rows.forEach(row => isDown(row) !== parts.at(-1).down && parts.push({y: row.y, down: isDown(row)}));
  return svg('g', {class: 'lifeline'},
    parts.map(({y, down}, i) => svg('line', {
      x1: laneX(node), x2: laneX(node), y1: y, y2: parts[i + 1]?.y ?? bottom, stroke: down ? COLOUR.vermilion : COLOUR.faint,
      'stroke-width': 2, 'stroke-dasharray': down && '2 6',
    })),
    svg('text', {x: laneX(node), y: 48, 'text-anchor': 'middle', 'font-weight': 'bold'}, `node ${node}`));
}

function drawSequence(viewer, title, allRows) {
  const nodes = [...viewer.step.state.nodes.keys()];
  const lane = Math.max(72, Math.min(300, 1200 / nodes.length));
  let bottom = SEQUENCE.top;
  const rows = allRows.slice(0, SEQUENCE.mostRows).map(row => {
    const height = row.arrivals ? SEQUENCE.arrivalRow : SEQUENCE.row;
    bottom += height;
    return {...row, height, y: bottom - 7};
  });
  const chart = {
    width: SEQUENCE.margin + Math.max(500, lane * nodes.length), bottom: bottom + SEQUENCE.row / 2,
    laneX: node => SEQUENCE.margin + lane * (nodes.indexOf(node) + 0.5),
    arrivalY: new Map(rows.flatMap(({arrivals = [], y}) => arrivals.map(frame => [frame, y]))),
  };
  const cut = allRows.length > rows.length ? `${figure(allRows.length - rows.length)} more rows are left out.`
    : DATA.summarised ? 'Messages from the summarised part of the run are missing.' : '';
  const [width, height] = [chart.width, chart.bottom + (cut ? 24 : 0)];
  const drawRow = (row, i) => svg('g', {class: 'row', 'data-step': row.step.index, click: () => viewer.go(row.step.index)},
    svg('rect', {class: 'band', x: 0, y: row.y + 7 - row.height, width, height: row.height, fill: '#fff', 'fill-opacity': 0}),
    rows[i - 1]?.step !== row.step && svg('text', {x: 6, y: row.y + (row.arrivals ? 3 : -2), fill: COLOUR.grey, 'font-size': 12}, `step ${row.step.index}`),
    row.note && sequenceNote(row.note, row.y, chart), row.frames && sequenceTag(row, row.y, chart));
  return svg('svg', {width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': FONT, 'font-size': 14, fill: COLOUR.ink},
    svg('rect', {width, height, fill: '#fff'}),
    svg('text', {x: 6, y: 20, 'font-weight': 'bold'}, `${shorten(DATA.title, 40)}: ${title}`),
    nodes.map(node => lifeline(node, rows, chart)),
    rows.map(({frames = [], y}) => frames.map(frame => sequenceArrow(frame, y, chart))),
    rows.map(drawRow), cut && svg('text', {x: 6, y: chart.bottom + 14, fill: COLOUR.grey}, cut));
}

function saveSequence(pass) {
  const text = new XMLSerializer().serializeToString(byId('sequence').firstChild);
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  html('a', {href, download: pass === SEQUENCE.wholeRun ? 'messages.svg' : `pass-${pass.replace('#', '-')}.svg`}).click();
}

function sequenceData(title, rows) {
  const frames = rows.flatMap(({frames = [], tag}) => frames.map(frame => [frame.sentAt, frame.handledAt, frame.from, frame.to, tag]));
  return {title: `Messages of ${title}`, rows: [['sent (step)', 'handled (step)', 'from (node)', 'to (node)', 'messages'], ...frames]};
}

/**
 * The chart follows the steps from pass to pass, but passes over those that send nothing. Choosing a pass goes to its
 * start. A failed run opens on the whole run, since the race may be anywhere.
 */
function sequenceView(viewer) {
  if (!viewer.recording.frames.size) return () => {};
  const all = passesOf(viewer.recording);
  const sending = [...all.values()].filter(pass => pass.frames.size);
  const frames = id => (all.get(id) ?? viewer.recording).frames.size;
  const title = id => id === SEQUENCE.wholeRun ? 'the whole run' : passName(id);
  const choice = fill(byId('pass'), [...all.keys(), SEQUENCE.wholeRun].map(id => html('option', {value: id}, `${title(id)} (${plural(frames(id), 'frame')})`)));
  const best = [...sending].sort((a, b) => b.frees - a.frees || b.frames.size - a.frames.size)[0];
  choice.value = best && !DATA.failures.length ? best.id : SEQUENCE.wholeRun;
  choice.onchange = () => viewer.go(all.get(choice.value)?.first ?? viewer.step.index);
  byId('save-sequence').onclick = () => saveSequence(choice.value);
  byId('save-sequence').after(csvButton(() => sequenceData(title(choice.value), sequenceRows(viewer.recording, all.get(choice.value)))));
  byId('sequence-panel').hidden = false;
  let drawn;
  let drawnSteps = new Set();
  return ({step}) => {
    const spans = pass => pass.first <= step.index && step.index <= pass.last;
    const stays = !all.has(choice.value) || spans(all.get(choice.value)) || (drawn === choice.value && drawnSteps.has(step));
    if (!stays) choice.value = sending.findLast(spans)?.id ?? choice.value;
    if (drawn !== choice.value) {
      const rows = sequenceRows(viewer.recording, all.get(choice.value));
      drawnSteps = new Set(rows.map(row => row.step));
      fill(byId('sequence'), drawSequence(viewer, title(choice.value), rows));
    }
    drawn = choice.value;
    for (const row of byId('sequence').querySelectorAll('.row')) {
      row.classList.toggle('present', +row.dataset.step === step.index);
    }
    const [place, row] = [byId('sequence'), byId('sequence').querySelector('.present')];
    const below = row && row.getBoundingClientRect().top - place.getBoundingClientRect().top;
    if (below < 0 || below > place.clientHeight - SEQUENCE.row) place.scrollTop += below - place.clientHeight / 2;
  };
}
