// Starts the page of a comparison: bars, lines, memory maps and the table.

const panel = ({title, note}, ...content) =>
  html('section', {class: 'panel'}, html('h2', {}, title), html('p', {class: 'quiet'}, note), content);

function barPanel(chart) {
  const sum = values => values.reduce((total, value) => total + value, 0);
  const most = Math.max(...chart.rows.map(row => sum(row.values))) || 1;
  return panel(chart,
    chart.parts.length > 1 && html('ul', {class: 'key'}, chart.parts.map((name, i) => html('li', {}, html('span', {class: `part-${i}`}), name))),
    html('div', {class: 'bars'}, chart.rows.map(({label, values}) => [
      html('span', {}, label),
      html('div', {class: 'bar'}, values.map((value, i) =>
        html('span', {class: `part-${i}`, style: `width:${100 * value / most}%`, title: `${chart.parts[i]}: ${figure(value)}`}))),
      html('span', {class: 'figure'}, values.map(figure).join(' + ') || '–')])));
}

function spreadPanel(chart) {
  const most = Math.max(...chart.rows.flatMap(row => row.values)) || 1;
  const share = value => `${100 * value / most}%`;
  return panel(chart, html('div', {class: 'bars'}, chart.rows.map(({label, values: [least, median, top]}) => [
    html('span', {}, label),
    html('div', {class: 'bar spread'}, median !== undefined && html('span', {class: 'part-0', style: `width:${share(median)}`}),
      least !== top && html('span', {class: 'whisker', style: `left:${share(least)};width:${share(top - least)}`})),
    html('span', {class: 'figure'}, median === undefined ? '–' : spreadText(least, median, top))])));
}

function showLines(chart) {
  const place = html('div');
  byId('wide').append(panel(chart, place));
  lineChart(place, {
    xLabel: chart.x, yLabel: chart.y, height: 320,
    lines: chart.rows.map(({label}, i) => i ? {label} : {label, colour: COLOUR.faint, dash: [], width: 5}),
    data: uPlot.join(chart.rows.map(row => [0, 1].map(axis => row.values.filter((value, i) => i % 2 === axis)))),
  });
}

function mapPanel(chart) {
  return panel(chart, chart.rows.map(({label, values}) => html('div', {class: 'map-row'},
    html('span', {}, label),
    html('div', {class: 'map', role: 'img', 'aria-label': `Memory map of ${label}`},
      values.map(share => html('span', {class: 'share', style: `height:${share}%`}))),
    html('small', {}, bytesText(chart.spanBytes)))));
}

showHeading();
DATA.notices.forEach(notice => addNotice(notice));
fill(byId('bars'), DATA.charts.filter(chart => chart.type === 'bars').map(barPanel),
  DATA.charts.filter(chart => chart.type === 'spreads').map(spreadPanel));
fill(byId('table'), dataTable(DATA.table));
DATA.charts.filter(chart => chart.type === 'maps').forEach(chart => byId('wide').append(mapPanel(chart)));
DATA.charts.filter(chart => chart.type === 'lines').forEach(showLines);
DATA.charts.filter(chart => chart.type === 'sweep').forEach(showSweep);
const timelines = DATA.charts.filter(chart => chart.type === 'timeline');
const owners = [...new Set(timelines.flatMap(chart => chart.steps.flatMap(step => step.blocks.map(([name]) => name))))];
timelines.forEach(chart => byId('wide').append(panel(chart, timeline(chart, owners))));
