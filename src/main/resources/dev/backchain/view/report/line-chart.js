// A uPlot chart that is as wide as its container. Lines differ in their dashes as well as in their colours.

const LINE_STYLES = [
  [COLOUR.blue, []], [COLOUR.vermilion, [8, 4]], [COLOUR.green, [2, 3]], [COLOUR.purple, [12, 3, 2, 3]],
  [COLOUR.orange, []], [COLOUR.sky, [8, 4]], [COLOUR.ink, [2, 3]],
];

function compactFigure(value) {
  return value.toLocaleString('en-US', {notation: 'compact', maximumFractionDigits: 2});
}

const WHOLE_STEPS = [...Array(13).keys()].flatMap(power => [1, 2, 5].map(digit => digit * 10 ** power));

const lineStyle = i => ({
  colour: LINE_STYLES[i % LINE_STYLES.length][0],
  dash: LINE_STYLES[(i + Math.floor(i / LINE_STYLES.length)) % LINE_STYLES.length][1],
});

const plainAxis = label => ({
  label, labelSize: 20, labelFont: '12px system-ui, sans-serif', stroke: COLOUR.grey, grid: {stroke: '#edf0f4', width: 1},
  values: (chart, ticks) => ticks.map(compactFigure),
});

/** Each of `lines` has a label, and may have a colour, a dash and a width. Without the mouse on the chart, the legend shows the values at `resting()`, or the last ones. The chart's `saved()` gives its drawing and its data. */
function lineChart(place, {xLabel, yLabel, lines, data, stepped = false, height = 220, hooks = {}, resting = () => Infinity}) {
  // In joined series, undefined means that only another series has a point here, and null that the value is unknown.
  const value = (chart, pointed, line, index) => {
    const at = chart.cursor.left >= 0 && index !== null ? index : resting();
    const known = chart.data[line].findLast((each, i) => i <= at && each !== undefined);
    return typeof known === 'number' ? figure(known) : 'unknown';
  };
  const series = lines.map((line, i) => ({
    label: line.label,
    value,
    stroke: line.colour ?? lineStyle(i).colour,
    dash: line.dash ?? lineStyle(i).dash,
    width: line.width ?? 2,
    spanGaps: true,
    points: {show: false},
    paths: stepped ? uPlot.paths.stepped({align: 1}) : undefined,
  }));
  const chart = new uPlot({
    width: place.clientWidth, height, hooks,
    scales: {x: {time: false}, y: {range: (self, least, most) => [0, Math.max(1, (most ?? 0) * 1.08)]}},
    axes: [{...plainAxis(xLabel), ...(['step', 'operations'].includes(xLabel) ? {incrs: WHOLE_STEPS} : {})}, {...plainAxis(yLabel), incrs: WHOLE_STEPS}],
    series: [{label: xLabel, value}, ...series],
    cursor: {drag: {x: false, y: false}, y: false},
    legend: {markers: {dash: (self, i) => series[i - 1]?.dash.length ? 'dashed' : 'solid'}},
  }, data, place);
  chart.setLegend({idx: 0});
  chart.saved = () => savedLines(chart, {xLabel, yLabel, stepped, lines: lines.map((line, i) => ({...lineStyle(i), ...line}))});
  addEventListener('resize', () => place.clientWidth && chart.setSize({width: place.clientWidth, height}));
  return chart;
}
