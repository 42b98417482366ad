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
  if (DATA.shown.length < DATA.nodes) {
    addNotice(`Only ${DATA.shown.length} of the ${figure(DATA.nodes)} nodes are drawn: those that were first to hold anything. The plots count all.`);
  }
}

function showResult() {
  const failed = DATA.failures.length > 0;
  fill(byId('verdict'), failed ? '✕ failed' : '✓ ok').className = `badge ${failed ? 'bad' : 'good'}`;
  DATA.failures.slice(0, 3).forEach(failure => addNotice(failure, 'bad'));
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

const askedStep = () => Number(/^#step=(\d+)(&|$)/.exec(location.hash)?.[1] ?? NaN);

const askedToPresent = () => /[#&]present$/.test(location.hash);

/** The step to show first: where a failure happened, or in a summarised run where most memory is in use. */
function openingStep(recording) {
  if (askedStep() >= 0) return Math.min(askedStep(), recording.last.index);
  if (DATA.failures.length) {
    const failed = DATA.script.find(entry => entry.output.some(text => text.startsWith('FAILED')));
    return (recording.steps.findLast(step => step.line === failed?.line) ?? recording.last).index;
  }
  const used = step => [...step.state.nodes.values()].reduce((sum, node) => sum + node.used, 0);
  return DATA.summarised ? recording.steps.reduce((most, step) => used(step) >= used(most) ? step : most).index : 0;
}

/** Keeps the step in the address, so that a slide can link to it. Browsers limit how often that may change. */
function urlView(viewer) {
  let timer;
  const keep = () => history.replaceState(null, '', `#step=${viewer.step.index}${isPresenting() ? '&present' : ''}`);
  addEventListener('hashchange', () => {
    present(askedToPresent());
    if (askedStep() >= 0) viewer.go(askedStep());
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
explainLimits(recording);
present(askedToPresent());
new Viewer(recording, openingStep(recording), [urlView]);
