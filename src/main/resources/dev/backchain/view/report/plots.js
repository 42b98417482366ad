// Objects and messages over the whole run, with a line at the present step.

function plotsView(viewer) {
  const [xLabel, xOf] = DATA.live ? ['seconds', step => step.micros / 1e6]
    : DATA.summarised ? [DATA.virtualTime ? 'virtual milliseconds' : 'milliseconds', step => step.micros / 1e3]
      : ['step', step => step.index];
  const known = (step, value) => step.garbage === null ? null : Math.max(0, value);
  const plots = [
    ['objects-plot', 'objects', [
      {label: 'in the heaps', colour: COLOUR.faint, dash: [], width: 6, of: step => step.state.totals[0]},
      {label: 'live', colour: COLOUR.blue, dash: [], of: step => known(step, step.state.totals[0] - step.garbage)},
      {label: 'garbage', colour: COLOUR.vermilion, dash: [8, 4], of: step => known(step, step.garbage)}]],
    ['messages-plot', 'messages so far', [
      {label: 'for the program', colour: COLOUR.grey, dash: [2, 3], of: step => step.state.totals[2]},
      {label: 'for the collector', colour: COLOUR.search, dash: [], of: step => step.state.totals[3]}]],
  ].map(([id, yLabel, lines]) => {
    const data = () => [xOf, ...lines.map(line => line.of)].map(column => viewer.recording.steps.map(column));
    const marker = html('div', {class: 'now'});
    const mark = chart => {
      marker.style.left = `${chart.valToPos(xOf(viewer.step), 'x')}px`;
      chart.setLegend({idx: viewer.step.index});
    };
    const chart = lineChart(byId(id), {
      xLabel, yLabel, lines, data: data(), stepped: !DATA.summarised, hooks: {draw: [mark]}, resting: () => viewer.step.index,
    });
    const heading = byId(id).closest('.panel').querySelector('h2');
    heading.before(saveButtons(() => ({title: heading.textContent, ...chart.saved()})));
    chart.over.append(marker);
    setTimeout(() => mark(chart));
    chart.over.addEventListener('click', () => viewer.go(chart.cursor.idx ?? viewer.step.index));
    return () => DATA.live ? chart.setData(data()) : mark(chart);
  });
  return () => plots.forEach(update => update());
}
