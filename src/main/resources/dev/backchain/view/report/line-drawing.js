// @ts-check
// A line chart in SVG, for saving. On the page uPlot draws the same data, on a canvas that follows the mouse.

/** @typedef {{x: number, y: number, least?: number, most?: number, failed?: boolean}} LinePoint */
/** @typedef {{label: string, colour: string, dash: number[], width?: number, points: (LinePoint | null)[]}} DrawnLine A null is a gap. */
/** @typedef {{title: string, from: number, to: number, ticks: [number, string][]}} LineAxis */

/** @param {DrawnLine} line */
const lineStroke = ({colour, dash, width = 2}) =>
  ({fill: 'none', stroke: colour, 'stroke-width': width, 'stroke-dasharray': dash.length ? dash.join(' ') : undefined});

/** An axis from 0. Thousands are written out, since a K beside sizes would be read as 1,024. @param {string} title @param {number} most @returns {LineAxis} */
const zeroAxis = (title, most, leastStep = 1) =>
  ({title, from: 0, to: most || 1, ticks: roundTicks(most || 1, leastStep).map(tick => [tick, most < 3e6 ? figure(tick) : compactFigure(tick)])});

/**
 * @param {{x: LineAxis, y: LineAxis, lines: DrawnLine[], stepped?: boolean, marked?: boolean}} chart
 *     `marked` gives each point a dot, or a cross if it has failed, and a whisker from its least to its most.
 * @returns {Drawing}
 */
function lineDrawing({x, y, lines, stepped = false, marked = false}) {
  const width = 640;
  const area = {left: 34 + Math.max(...y.ticks.map(([, text]) => textWidth(text))), right: width - 30, top: 8, bottom: 290};
  /** @param {number} value */
  const across = value => +(area.left + (area.right - area.left) * (value - x.from) / (x.to - x.from)).toFixed(2);
  /** @param {number} value */
  const down = value => +(area.bottom - (area.bottom - area.top) * (value - y.from) / (y.to - y.from)).toFixed(2);
  /** @param {(LinePoint | null)[]} points */
  const path = points => points.map((point, i) => {
    if (!point) return '';
    if (!points[i - 1]) return `M${across(point.x)} ${down(point.y)}`;
    return stepped ? `H${across(point.x)}V${down(point.y)}` : `L${across(point.x)} ${down(point.y)}`;
  }).join('');
  /** @param {LinePoint} point @param {string} colour */
  const mark = (point, colour) => {
    const [at, {least = point.y, most = point.y}] = [across(point.x), point];
    const stroke = {stroke: colour, 'stroke-width': 1.5};
    return [
      least !== most && svg('path', {class: 'whisker', d: `M${at - 4} ${down(least)}h8m-4 0V${down(most)}m-4 0h8`, fill: 'none', ...stroke}),
      point.failed ? svg('path', {d: `M${at - 5} ${down(point.y) - 5}l10 10m0 -10l-10 10`, ...stroke})
        : svg('circle', {cx: at, cy: down(point.y), r: 3, fill: colour})];
  };
  const content = [
    leftAxis(y.ticks.map(([value, text]) => [down(value), text]), y.title, area),
    bottomAxis(x.ticks.map(([value, text]) => [across(value), text]), x.title, area),
    lines.map(line => [
      svg('path', {class: 'line', d: path(line.points), ...lineStroke(line)}),
      marked && line.points.map(point => point && mark(point, line.colour))])];
  const keys = lines.map(line => ({
    label: line.points.some(Boolean) ? line.label : `${line.label} (no values)`,
    mark: svg('path', {d: 'M0 7h26', ...lineStroke(line)}),
  }));
  return stackDrawings([{width, height: area.bottom + 46, content}, legendDrawing(keys, width)]);
}

/**
 * What `lineChart` shows now, without the lines that the reader has hidden.
 * @param {{data: (number | null | undefined)[][], series: {show: boolean}[]}} plot
 * @param {{xLabel: string, yLabel: string, lines: Omit<DrawnLine, 'points'>[], stepped: boolean}} chart
 * @returns {{drawing: Drawing, rows: CsvRows}}
 */
function savedLines(plot, {xLabel, yLabel, lines, stepped}) {
  const xs = /** @type {number[]} */ (plot.data[0]);
  const shown = lines.map((line, i) => ({...line, ys: plot.data[i + 1]})).filter((line, i) => plot.series[i + 1].show);
  const drawn = shown.map(line => ({...line, points: line.ys.flatMap((y, i) => typeof y === 'number' ? [{x: xs[i], y}] : [])}));
  const most = drawn.flatMap(line => line.points).reduce((top, point) => Math.max(top, point.y), 1);
  const x = zeroAxis(xLabel, xs.at(-1) ?? 1, xs.every(Number.isInteger) ? 1 : 0.001);
  return {
    drawing: lineDrawing({x, y: zeroAxis(yLabel, most * 1.08), lines: drawn, stepped}),
    rows: [[xLabel, ...shown.map(line => `${line.label} (${yLabel})`)], ...xs.map((at, i) => [at, ...shown.map(line => line.ys[i])])],
  };
}
