// Play, step and scrub, by mouse and by keyboard; and the sentence for the present step.

function timeText(micros) {
  return micros >= 1e6 ? `${(micros / 1e6).toFixed(1)} s` : `${(micros / 1e3).toFixed(2)} ms`;
}

function startsPass(step) {
  const tables = state => state.nodes.get(step.node)?.tables ?? [];
  return tables(step.state).some(table => leaderOf(table) === step.node && !tables(step.before).some(old => old.pass === table.pass));
}

function player(viewer) {
  let timer = 0;
  const stop = () => {
    clearTimeout(timer);
    timer = 0;
    fill(byId('play'), 'Play');
  };
  const wait = () => timer = setTimeout(() => {
    viewer.show(viewer.step.index + 1);
    if (viewer.step === viewer.recording.last) stop(); else wait();
  }, 1000 / byId('speed').value);
  const toggle = () => {
    if (timer) return stop();
    if (viewer.step === viewer.recording.last) viewer.show(0);
    fill(byId('play'), 'Pause');
    wait();
  };
  return {stop, toggle};
}

/** An action that returns false leaves its key to the browser. */
function bindKeys(actions) {
  addEventListener('keydown', event => {
    const typing = event.target.matches('select') || (event.key === ' ' && event.target.matches('button, input[type=checkbox], summary'));
    const action = actions.find(([, key]) => key.toLowerCase() === event.key.toLowerCase())?.[2];
    // AltGr, which some keyboards need for brackets, arrives as Ctrl with Alt.
    const shortcut = event.metaKey || event.ctrlKey !== event.altKey;
    if (action && !typing && !shortcut && action() !== false) event.preventDefault();
  });
}

function controlsView(viewer) {
  const playing = player(viewer);
  viewer.onJump = playing.stop;
  const next = wanted => viewer.recording.steps.find(step => step.index > viewer.step.index && wanted(step));
  const beginsLine = step => step.type === 'statement' || step.type === 'end';
  const actions = [
    ['first', 'Home', () => viewer.go(0)],
    ['back', 'ArrowLeft', () => viewer.go(viewer.step.index - 1)],
    ['play', ' ', playing.toggle],
    ['forward', 'ArrowRight', () => viewer.go(viewer.step.index + 1)],
    ['last', 'End', () => viewer.go(Infinity)],
    ['previous-line', '[', () => viewer.go(viewer.recording.steps.findLast(step => step.index < viewer.step.index && beginsLine(step))?.index ?? 0)],
    ['next-line', ']', () => viewer.go(next(beginsLine)?.index ?? Infinity)],
    ['next-pass', 'p', () => viewer.go((next(startsPass) ?? viewer.recording.steps.find(startsPass) ?? viewer.step).index)],
  ];
  actions.forEach(([id, , action]) => byId(id).addEventListener('click', action));
  bindKeys([...actions, ['', 'Escape', () => viewer.choose('')]]);
  byId('previous-line').hidden = byId('next-line').hidden = !viewer.recording.steps.some(step => step.type === 'statement');
  byId('next-pass').hidden = !viewer.recording.steps.some(startsPass);
  const scrubber = byId('scrubber');
  scrubber.oninput = () => viewer.go(+scrubber.value);
  return ({step}) => {
    const position = `step ${step.index} of ${viewer.recording.last.index}`;
    scrubber.max = viewer.recording.last.index;
    scrubber.value = step.index;
    scrubber.setAttribute('aria-valuetext', position);
    fill(byId('position'), html('b', {}, position),
      html('span', {class: 'more'}, ` · ${timeText(step.micros)}${DATA.virtualTime ? ' virtual' : ''}`));
    const {text, aside} = describe(step);
    fill(byId('sentence'), text);
    fill(byId('aside'), aside).classList.toggle('bad', Boolean(step.wrong));
    byId('graph').setAttribute('aria-label', `The heaps. ${text}`);
  };
}
