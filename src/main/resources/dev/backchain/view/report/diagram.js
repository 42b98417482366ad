// The message diagram: a line for each node, time running down, and an arrow for each frame. Drawn around the present.

const ROW_HEIGHT = 26;
const LANE_TOP = 34;

const isInDiagram = step => step.type !== 'look' || step.sent.length || step.handled.length || objectsFreedIn(step).length;

function frameArrow(frame, laneX, rowY, now) {
  const {colour, dash} = FAMILIES[frameFamily(frame)];
  const arrives = frame.handledAt !== undefined;
  const [x1, y1] = [laneX(frame.from), rowY(frame.sentAt)];
  const [x2, y2] = arrives ? [laneX(frame.to), rowY(frame.handledAt)] : [(x1 + 3 * laneX(frame.to)) / 4, y1 + ROW_HEIGHT / 2];
  const flying = now.state.flying.includes(frame);
  const turn = Math.atan2(y2 - y1, x2 - x1) * 180 / Math.PI;
  return svg('g', {class: frame.sentAt > now.index && 'future'},
    svg('line', {x1, y1, x2, y2, stroke: colour, 'stroke-width': flying ? 3.5 : 1.4, 'stroke-dasharray': dash}),
    svg('path', {
      d: arrives ? 'M0 0l-10 -4v8z' : 'M-4 -4l8 8M-4 4l8 -8', fill: colour, stroke: colour, transform: `translate(${x2} ${y2}) rotate(${turn})`,
    }));
}

function rowMarks(step, y, laneX, width) {
  if (step.type === 'look' || step.type === 'sent') {
    const freed = objectsFreedIn(step).map(block => shorten(labelOf(block.id), 8));
    const alike = new Set(step.sent.map(frame => framesTag([frame]))).size === 1;
    const words = [framesTag(alike ? [step.sent[0]] : step.sent, 1), freed.length && `frees ${listText(freed, 2)}`].filter(Boolean).join('; ');
    const x = laneX(step.node);
    const onLeft = x > width * 0.62;
    return [svg('circle', {cx: x, cy: y, r: 3, fill: COLOUR.ink}),
      svg('text', {x: x + (onLeft ? -7 : 7), y: y - 4, 'text-anchor': onLeft ? 'end' : 'start', class: 'tag'}, words)];
  }
  const words = step.type === 'statement' ? `${step.line}  ${step.text}` : describe(step).text;
  return [svg('line', {x1: 0, x2: width, y1: y + 5, y2: y + 5, stroke: step.type === 'fault' ? COLOUR.vermilion : '#dfe4ea'}),
    svg('text', {x: 4, y, class: `tag ${step.type}`}, shorten(words, Math.floor(width / 7)))];
}

function drawDiagram(viewer, now, width, height) {
  const nodes = [...now.state.nodes.keys()];
  const laneX = node => width * (nodes.indexOf(node) + 0.5) / nodes.length;
  const rows = viewer.recording.steps.filter(isInDiagram);
  const rowOf = new Map(rows.map((step, row) => [step.index, row]));
  const fitting = Math.floor((height - LANE_TOP) / ROW_HEIGHT);
  const present = rows.findLastIndex(step => step.index <= now.index);
  const first = Math.max(0, Math.min(present - Math.floor(fitting * 0.6), rows.length - fitting));
  const rowY = index => LANE_TOP + (rowOf.get(index) - first + 0.6) * ROW_HEIGHT;
  const visible = rows.slice(first, first + fitting);
  const frames = [...viewer.recording.frames.values()]
    .filter(frame => frame.sentAt <= visible.at(-1).index && (frame.handledAt ?? frame.sentAt) >= visible[0].index);
  const band = (index, more) => svg('rect', {x: 0, y: rowY(index) - ROW_HEIGHT * 0.65, width, height: ROW_HEIGHT, ...more});
  return svg('svg', {width, height, role: 'img', 'aria-label': 'Messages around this step'},
    band(rows[present].index, {class: 'present'}),
    nodes.map(node => svg('line', {x1: laneX(node), x2: laneX(node), y1: 0, y2: height, stroke: COLOUR.faint, 'stroke-width': 2})),
    frames.map(frame => frameArrow(frame, laneX, rowY, now)),
    visible.map(step => svg('g', {class: step.index > now.index && 'future', click: () => viewer.go(step.index)},
      band(step.index, {class: 'row'}), nodes.includes(step.node) || !step.node || step.fault ? rowMarks(step, rowY(step.index), laneX, width) : '')),
    svg('rect', {width, height: LANE_TOP - 8, fill: '#fff'}),
    nodes.map(node => svg('text', {x: laneX(node), y: 17, 'text-anchor': 'middle', class: nodes.length > 10 ? 'lane narrow' : 'lane'}, nodes.length > 5 ? node : `node ${node}`)));
}

function diagramView(viewer) {
  const place = byId('diagram');
  if (!viewer.recording.frames.size) return () => {};
  return ({step}) => {
    if (isPresenting()) return;
    const {flying} = step.state;
    fill(byId('flying'), step.sampled ? 'Single messages were not recorded this late in the run.'
      : flying.length ? `In flight: ${listText(flying.map(frame => `${framesTag([frame])} (${frame.from} → ${frame.to})`), 3)}` : 'Nothing is in flight.');
    fill(place, drawDiagram(viewer, step, place.clientWidth, Math.max(place.clientHeight, 200)));
  };
}
