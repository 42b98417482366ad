// The plots of a sweep: each measure against one of the things that were varied, with the others held still.

const AXIS_TITLES = {nodes: 'nodes', latency: 'latency of a link', live: 'live objects', objects: 'objects, or steps'};
const MAX_LINES = 28;

function axisWord(axis, value) {
  const texts = DATA.charts.find(chart => chart.type === 'sweep').texts[axis];
  if (texts.length) return texts[value];
  if (axis !== 'latency') return figure(value);
  const power = Math.max(0, Math.min(3, Math.floor(Math.log10(value) / 3)));
  return `${figure(value / 1000 ** power)} ${['ns', 'µs', 'ms', 's'][power]}`;
}

const spreadText = (least, median, most) => figure(median) + (least === most ? '' : ` (${figure(least)} to ${figure(most)})`);

/** Logarithmic, but with 0 one step below 1, since many counts are 0. */
const LOG = {
  to: value => value < 1 ? -0.5 : Math.log10(value),
  from: place => place < 0 ? 0 : Math.round(10 ** place),
};
const LINEAR = {to: value => value, from: place => place};

/** At most seven powers of ten, which span the values. */
function decades(values) {
  const least = Math.floor(LOG.to(Math.min(...values)));
  const most = Math.max(least + 1, Math.ceil(LOG.to(Math.max(...values))));
  const stride = Math.ceil((most - least) / 6);
  return Array.from({length: Math.ceil((most - least) / stride) + 1}, (none, i) => Math.max(-0.5, least + i * stride));
}

/** Draws a whisker over the seeds at each point, and a dot; a cross where some run was not ok. */
function drawPoints(chart, lines, measure, scale) {
  const {ctx} = chart;
  const size = 3.5 * devicePixelRatio;
  lines.forEach((line, number) => chart.series[number + 1].show && line.samples.forEach((sample, i) => {
    if (!sample?.spreads[measure].length) return;
    const x = chart.valToPos(chart.data[0][i], 'x', true);
    const [least, median, most] = sample.spreads[measure].map(value => chart.valToPos(scale.to(value), 'y', true));
    const stroke = (...ends) => { ctx.moveTo(ends[0], ends[1]); ctx.lineTo(ends[2], ends[3]); };
    ctx.save();
    ctx.strokeStyle = ctx.fillStyle = lineStyle(number).colour;
    ctx.lineWidth = 1.5 * devicePixelRatio;
    ctx.setLineDash([]);
    ctx.beginPath();
    if (least !== most) {
      stroke(x, least, x, most);
      [least, most].forEach(y => stroke(x - size, y, x + size, y));
    }
    if (!sample.ok) [-1.5, 1.5].forEach(slope => stroke(x - 1.5 * size, median - slope * size, x + 1.5 * size, median + slope * size));
    ctx.stroke();
    ctx.beginPath();
    if (sample.ok) ctx.arc(x, median, size * 0.8, 0, 2 * Math.PI);
    ctx.fill();
    ctx.restore();
  }));
}

function sweepPlot(place, {axis, values, lines, measure, unit, logarithmic}) {
  const scale = logarithmic ? LOG : LINEAR;
  const spread = values[0] > 0 && values.at(-1) >= 4 * values[0] && values[1] >= 1.5 * values[0];
  const xs = values.map(value => spread ? Math.log10(value) : value);
  const margin = (xs.at(-1) - xs[0]) / 25 || 1;
  const all = lines.flatMap(line => line.samples.flatMap(sample => sample?.spreads[measure] ?? []));
  const ends = [all.reduce((a, b) => Math.min(a, b), all[0] ?? 0), all.reduce((a, b) => Math.max(a, b), 0)];
  const ticks = decades(ends);
  const at = (chart, index) => chart.cursor.left >= 0 && index !== null ? index : values.length - 1;
  const told = (samples, index) => {
    const [least, median, most] = samples[index]?.spreads[measure] ?? [];
    return median === undefined ? '–' : spreadText(least, median, most);
  };
  // Leave out a label that is too close to the one before it.
  const spacedOut = xs.reduce((kept, x) => x - kept.at(-1) < 2.5 * margin ? kept : [...kept, x], []);
  const axisTitle = Object.hasOwn(AXIS_TITLES, axis) ? AXIS_TITLES[axis] : axis;
  const xRange = [xs[0] - margin, xs.at(-1) + margin];
  const yRange = logarithmic ? [ticks[0] - 0.1, ticks.at(-1) + 0.1] : [0, Math.max(1, ends[1] * 1.08)];
  const chart = new uPlot({
    width: place.clientWidth, height: 250,
    scales: {
      x: {time: false, range: xRange},
      y: {range: yRange},
    },
    axes: [
      {...plainAxis(axisTitle), splits: () => spacedOut, values: () => spacedOut.map(x => axisWord(axis, values[xs.indexOf(x)]))},
      {...plainAxis(unit), incrs: WHOLE_STEPS, values: (self, places) => places.map(scale.from).map(compactFigure),
        ...(logarithmic ? {splits: () => ticks} : {})},
    ],
    series: [
      {label: axis, value: (self, x, line, index) => axisWord(axis, values[at(self, index)])},
      ...lines.map(({name, samples}, i) => ({
        label: name, stroke: lineStyle(i).colour, dash: lineStyle(i).dash, width: 2, points: {show: false},
        value: (self, y, line, index) => told(samples, at(self, index)),
      })),
    ],
    cursor: {drag: {x: false, y: false}, y: false},
    legend: {markers: {dash: (self, i) => i && lineStyle(i - 1).dash.length ? 'dashed' : 'solid'}},
    hooks: {draw: [self => drawPoints(self, lines, measure, scale)]},
  }, [xs, ...lines.map(line => line.samples.map(sample => sample?.spreads[measure].length ? scale.to(sample.spreads[measure][1]) : null))], place);
  chart.setLegend({idx: 0});
  const point = (sample, i) => {
    const [least, y, most] = (sample?.spreads[measure] ?? []).map(scale.to);
    return y === undefined ? null : {x: xs[i], y, least, most, failed: !sample.ok};
  };
  chart.drawing = () => lineDrawing({
    marked: true,
    x: {
      title: axisTitle + (spread ? ' (logarithmic)' : ''), from: xRange[0], to: xRange[1],
      ticks: spacedOut.map(x => [x, axisWord(axis, values[xs.indexOf(x)])]),
    },
    y: logarithmic
      ? {title: `${unit} (logarithmic)`, from: yRange[0], to: yRange[1], ticks: ticks.map(tick => [tick, compactFigure(LOG.from(tick))])}
      : zeroAxis(unit, yRange[1]),
    lines: lines.map(({name, samples}, i) => ({label: name, ...lineStyle(i), points: samples.map(point)}))
      .filter((line, i) => chart.series[i + 1].show),
  });
  return chart;
}

/** One measure's points, with a column for each axis, held or not. */
function sweepRows({axes, texts, units}, samples, measure) {
  const columns = ['least', 'median', 'most'];
  const cell = (value, i) => axes[i] === 'latency' ? value / 1000 : texts[axes[i]][value] ?? value;
  return [
    ['name', ...axes.map(axis => axis === 'latency' ? 'latency (µs)' : axis), ...columns.map(column => `${column} (${units[measure]})`), 'all runs ok'],
    ...samples.map(({name, at, spreads, ok}) => [name, ...at.map(cell), ...columns.map((column, i) => spreads[measure][i]), ok ? 'yes' : 'no'])];
}

function showSweep(sweep) {
  const {axes, measures, units, samples, seeds} = sweep;
  const values = axes.map((axis, i) => [...new Set(samples.map(sample => sample.at[i]))].sort((a, b) => a - b));
  const names = [...new Set(samples.map(sample => sample.name))];
  const note = [
    seeds > 1 && `A line joins the medians of ${seeds} seeds, and a whisker spans them.`,
    samples.some(sample => !sample.ok) && '✕: some run there was not ok.',
    names.length > MAX_LINES && `Only the first ${MAX_LINES} of ${names.length} combinations are drawn.`].filter(Boolean).join(' ');
  const choice = {against: 0, held: values.map(each => each.at(-1)), logarithmic: true};
  const select = (id, options, chosen, choose) => html('select', {id, change: event => { choose(+event.target.value); draw(); }},
    options.map(([value, text]) => html('option', {value, selected: value === chosen && ''}, text)));
  const holds = axes.map((axis, i) => html('label', {}, `at ${axis} `,
    select(`held-${axis}`, values[i].map(value => [value, axisWord(axis, value)]), choice.held[i], value => { choice.held[i] = value; })));
  let charts = [];

  function draw() {
    const {against, held, logarithmic} = choice;
    holds.forEach((label, i) => { label.hidden = i === against; });
    const shown = new Map(samples.filter(sample => sample.at.every((value, i) => i === against || value === held[i]))
      .map(sample => [`${sample.at[against]} ${sample.name}`, sample]));
    const lines = names.slice(0, MAX_LINES).map(name => ({name, samples: values[against].map(value => shown.get(`${value} ${name}`))}));
    const places = measures.map(() => html('div'));
    charts.forEach(chart => chart.destroy());
    const saved = measure => ({
      title: measures[measure], note, drawing: charts[measure].drawing(), rows: sweepRows(sweep, [...shown.values()], measure),
      held: axes.flatMap((axis, i) => i === against ? [] : `${axis} ${axisWord(axis, held[i])}`),
    });
    fill(byId('plots'), measures.map((title, i) => html('section', {class: 'panel'}, saveButtons(() => saved(i)), html('h2', {}, title), places[i])));
    charts = places.map((place, measure) => sweepPlot(place, {axis: axes[against], values: values[against], lines, measure, unit: units[measure], logarithmic}));
  }

  fill(byId('choices'),
    html('label', {}, 'Plot against ', select('against', axes.map((axis, i) => [i, axis]), 0, i => { choice.against = i; })),
    holds,
    html('label', {}, 'on a ', select('scale', [[1, 'logarithmic'], [0, 'linear']], 1, on => { choice.logarithmic = !!on; }), ' scale'),
    html('span', {class: 'quiet'}, note));
  draw();
  addEventListener('resize', () => charts.forEach(chart => chart.setSize({width: chart.root.parentNode.clientWidth, height: chart.height})));
}
