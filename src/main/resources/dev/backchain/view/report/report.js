// Starts the page of a recorded run.

function explainLimits(recording) {
  const firstSample = recording.steps.find(step => step.sampled);
  if (firstSample) {
    byId('plots').classList.add('plots-first');
    addNotice(`This run is large, so it is summarised: from step ${firstSample.index} on, the steps are samples, a large heap is `
      + 'drawn only in part, and messages are only counted. Garbage is counted now and then by the checker, if there is one.');
  } else if (recording.steps.some(step => [...step.state.nodes.values()].some(node => node.fill))) {
    addNotice('Only the first 128 slots of an object are drawn, so at some steps this page cannot tell what is garbage.');
  }
  if (DATA.polled) {
    addNotice('These nodes ran in other processes, so they were polled: the steps are looks at them, single messages are missing, '
      + 'and a short pass may be too. Run with --transport sim or netty to see every step.');
  }
  if (DATA.countsWereReset) {
    addNotice('The plot counts all messages. The summary counts only those after the set-up, when the workload began to measure.');
  }
  if (DATA.shown.length < DATA.nodes) {
    addNotice(`Only ${DATA.shown.length} of the ${figure(DATA.nodes)} nodes are drawn: those that were first to hold anything. The plots count all.`);
  }
}

function showResult() {
  const failed = DATA.failures.length > 0;
  fill(byId('verdict'), failed ? '✕ failed' : '✓ ok').className = `badge ${failed ? 'bad' : 'good'}`;
  fill(byId('description'), DATA.description);
  fill(byId('summary'), [DATA.summary, ...DATA.failures].join('\n').trim());
  byId('summary').hidden = !byId('summary').textContent;
  const bar = (rows, value) => html('meter', {value, max: Math.max(1, ...rows.slice(1).map(row => row[1])), 'aria-hidden': 'true'});
  fill(byId('kinds'), DATA.kinds.length > 1 && dataTable([
    [...DATA.kinds[0], 'share', 'what it says'],
    ...DATA.kinds.slice(1).map(row => [...row, bar(DATA.kinds, row[1]), messageSaying([row[0], 'x']) ?? ''])]));
  fill(byId('load'), DATA.load.length > 1 && dataTable([
    [...DATA.load[0], 'share of messages'], ...DATA.load.slice(1).map(row => [...row, bar(DATA.load, row[1])])]));
  byId('result-panel').hidden = byId('summary').hidden && DATA.kinds.length < 2;
}

/** Says at each failure's step what went wrong there, and gives the first few a notice that leads to it. */
function showFailures(recording, open) {
  const {noticed, steps, fates} = recording;
  const isDead = (step, id) => isComplete(steps[step].state) && !reach(steps[step].state, [programRoot]).has(id);
  const changes = (step, id) => [...steps[step].state.nodes].some(([number, node]) => node.blocks.get(id) !== steps[step].before.nodes.get(number).blocks.get(id));
  const failures = locateFailures(DATA.failures, {noticed, steps, fates, isDead, changes});
  failures.forEach(failure => steps[failure.step].wrong ??= failure);
  for (const {text, step, object} of failures.slice(0, 3)) {
    addNotice([html('button', {class: 'link', click: () => open(step, object)}, `Step ${step}`), ': ', text], 'bad');
  }
  return failures;
}

/** What the address asks for, as in #step=40&object=1:1&present. */
function asked() {
  const parts = new URLSearchParams(location.hash.slice(1));
  return {step: /^\d+$/.test(parts.get('step')) ? Number(parts.get('step')) : undefined, object: parts.get('object') ?? '', presents: parts.has('present')};
}

/** The step and the object to show first: the first failure, or in a summarised run where most memory is in use. */
function opening(recording, failures) {
  if (asked().step !== undefined) return {...asked(), step: Math.min(asked().step, recording.last.index)};
  if (failures.length) return failures[0];
  const used = step => [...step.state.nodes.values()].reduce((sum, node) => sum + node.used, 0);
  return {step: DATA.summarised ? recording.steps.reduce((most, step) => used(step) >= used(most) ? step : most).index : 0, object: ''};
}

/** Keeps the step and the object in the address, so that a slide can link to them. Browsers limit how often that may change. */
function urlView(viewer) {
  let timer;
  const keep = () =>
    history.replaceState(null, '', `#step=${viewer.step.index}${viewer.chosen && `&object=${viewer.chosen}`}${isPresenting() ? '&present' : ''}`);
  addEventListener('hashchange', () => {
    const {step, object, presents} = asked();
    present(presents);
    if (step !== undefined) viewer.open(step, object);
  });
  const copy = byId('copy-link');
  copy.hidden = false;
  copy.onclick = async () => {
    keep();
    try {
      await navigator.clipboard.writeText(location.href);
      fill(copy, 'Copied');
    } catch {
      fill(copy, 'See the address bar');
    }
  };
  return () => {
    fill(copy, 'Link');
    clearTimeout(timer);
    timer = setTimeout(keep, 300);
  };
}

const recording = new Recording(DATA.shown);
DATA.moments.forEach(moment => recording.add(moment));
showResult();
const start = opening(recording, showFailures(recording, (step, object) => viewer.open(step, object)));
explainLimits(recording);
present(asked().presents);
const viewer = new Viewer(recording, start.step, start.object, [urlView]);
