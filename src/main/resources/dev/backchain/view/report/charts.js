// Starts the page of a study or a comparison: the table, the steps and the charts.

const chartPanel = ({title, note}, saved, content) => html('section', {class: 'panel'},
  saveButtons(() => ({title, note, ...saved()})), html('h2', {}, title), html('p', {class: 'quiet'}, note), content);

const barPanel = (chart, draw) => chartPanel(chart, () => draw(chart), drawingElement(draw(chart).drawing, chart.title));

function showLines(chart) {
  const place = html('div');
  byId('wide').append(chartPanel(chart, () => plot.saved(), place));
  const plot = lineChart(place, {
    xLabel: chart.x, yLabel: chart.y, height: 320,
    lines: chart.rows.map(({label}, i) => i ? {label} : {label, colour: COLOUR.faint, dash: [], width: 5}),
    data: uPlot.join(chart.rows.map(row => [0, 1].map(axis => row.values.filter((value, i) => i % 2 === axis)))),
  });
}

const chartsOf = type => DATA.charts.filter(chart => chart.type === type);

showHeading();
DATA.notices.forEach(notice => addNotice(notice));
fill(byId('table'), dataTable(DATA.table));
fill(byId('save-table'), csvButton(() => ({title: 'table', rows: DATA.table})));
fill(byId('bars'), chartsOf('spreads').map(chart => barPanel(chart, spreadBars)), chartsOf('bars').map(chart => barPanel(chart, stackedBars)));
fill(byId('wide'), chartsOf('maps').map(chart => barPanel(chart, fullnessBars)));
chartsOf('lines').forEach(showLines);
chartsOf('sweep').forEach(showSweep);
for (const steps of chartsOf('steps')) {
  // Of a long trace the steps are only the start, so the charts of the whole come first.
  if (steps.cut) byId('wide').after(byId('steps'));
  showHeapSteps(steps, byId('steps'));
}
byId('table').classList.toggle('long', chartsOf('sweep').length + chartsOf('steps').length > 0);
