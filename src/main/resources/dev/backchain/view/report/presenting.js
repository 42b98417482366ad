// The mode for a projector: large type, the picture, the marking tables and the legend. Also fits the text in either mode.

const isPresenting = () => document.body.classList.contains('presenting');

function present(on) {
  if (on === isPresenting()) return;
  document.body.classList.toggle('presenting', on);
  fill(byId('present'), on ? 'Leave' : 'Present');
  scrollTo(0, 0);
  dispatchEvent(new Event('resize'));
}

/** Makes the type smaller until all of it fits, so that the picture need not move. Returns whether that was enough. */
function shrinkToFit(element, leastPercent) {
  const fits = () => element.scrollHeight <= element.clientHeight && element.scrollWidth <= element.clientWidth;
  for (let percent = 100; percent >= leastPercent; percent -= 5) {
    element.style.setProperty('--scale', percent / 100);
    if (fits()) return true;
  }
  return false;
}

function presentingView(viewer) {
  const toggle = () => present(!isPresenting());
  const turn = by => () => isPresenting() && viewer.go(viewer.step.index + by);
  byId('present').onclick = () => {
    byId('present').blur(); // So that Space plays, and does not press the button again.
    toggle();
  };
  bindKeys([['', 'f', toggle], ['', 'Escape', () => present(false)], ['', 'PageDown', turn(1)], ['', 'PageUp', turn(-1)]]);
  const [telling, tables] = [byId('sentence').parentElement, byId('tables')];
  const anyCard = wanted => DATA.live || viewer.recording.steps.some(step => [...step.state.nodes.values()].some(wanted));
  tables.classList.toggle('unused', !anyCard(node => node.tables.length || node.notes.length));
  // Two passes on a node are common, and with room kept for them the picture need not move.
  tables.classList.toggle('roomy', anyCard(node => node.tables.length > 1));
  return ({step}) => {
    telling.classList.remove('grown');
    telling.classList.toggle('grown', !shrinkToFit(telling, isPresenting() ? 70 : 85));
    tables.classList.toggle('sampled', Boolean(step.sampled));
    tables.classList.remove('dense');
    if (isPresenting() && !shrinkToFit(tables, 85)) {
      tables.classList.add('dense');
      shrinkToFit(tables, 65);
    }
  };
}
