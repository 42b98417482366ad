// The mode for a projector: one sentence in large type, above the picture.

const isPresenting = () => document.body.classList.contains('presenting');

function present(on) {
  if (on === isPresenting()) return;
  document.body.classList.toggle('presenting', on);
  fill(byId('present'), on ? 'Leave' : 'Present');
  scrollTo(0, 0);
  dispatchEvent(new Event('resize'));
}

function presentingView(viewer) {
  const toggle = () => present(!isPresenting());
  const turn = by => () => isPresenting() && viewer.go(viewer.step.index + by);
  byId('present').onclick = () => {
    byId('present').blur(); // So that Space plays, and does not press the button again.
    toggle();
  };
  bindKeys([['', 'f', toggle], ['', 'Escape', () => present(false)], ['', 'PageDown', turn(1)], ['', 'PageUp', turn(-1)]]);
  return () => {
    const sentence = byId('sentence');
    // A long sentence gets smaller type, so that the picture never moves.
    for (let size = 4.8; isPresenting() && size > 2; size -= 0.3) {
      sentence.style.setProperty('--type', `${size}vh`);
      if (sentence.offsetHeight <= sentence.parentElement.clientHeight) break;
    }
  };
}
