// The scenario or the program, with the line that is being played and what it has printed.

function listingView(viewer) {
  const starts = new Map();
  viewer.recording.steps.forEach(step => starts.has(step.line) || starts.set(step.line, step.index));
  const rows = new Map(DATA.script.map(entry => [entry.line, html('li', {class: entry.output.some(text => text.startsWith('FAILED')) && 'failed'},
    entry.comment && html('div', {class: 'comment'}, `# ${entry.comment}`),
    html('button', {tabindex: -1, disabled: !starts.has(entry.line) && '', click: () => viewer.go(starts.get(entry.line))},
      html('span', {class: 'number'}, entry.line), html('span', {}, entry.text)),
    entry.output.length > 0 && html('pre', {class: 'output'}, entry.output.join('\n')))]));
  fill(byId('script'), [...rows.values()], DATA.scriptCut && html('li', {class: 'quiet'}, 'The rest is left out.'));
  let current;
  let printed;
  let height;
  return ({step}) => {
    // A line prints when it ends, so its output is hidden until then.
    const ended = viewer.recording.steps.findLast((each, i, steps) =>
      i <= step.index && steps[i + 1]?.line !== each.line && rows.has(each.line));
    printed?.classList.remove('printed');
    printed = rows.get(ended?.line);
    printed?.classList.add('printed');
    const row = rows.get(step.line);
    if (row === current && height === byId('script').clientHeight) return;
    height = byId('script').clientHeight;
    current?.removeAttribute('aria-current');
    current = row;
    if (row) {
      row.setAttribute('aria-current', 'step');
      byId('script').scrollTop = row.offsetTop - byId('script').clientHeight / 3;
    }
  };
}
