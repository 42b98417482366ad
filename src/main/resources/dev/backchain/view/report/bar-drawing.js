// @ts-check
// Charts with a row for each thing that is compared: stacked bars, medians with their spread, and maps of a heap.

/** @typedef {{label: string, values: number[]}} BarRow */
/** @typedef {{title: string, note: string, unit: string, parts: string[], spanBytes: number, rows: BarRow[]}} BarChart */
/** @typedef {{drawing: Drawing, rows: CsvRows}} DrawnBars */

const BAR = {width: 640, height: 20, fills: [COLOUR.blue, 'url(#stripes)', 'url(#dots)']};

/** @param {number} value */
const barFigure = value => figure(value < 1 ? value : Math.round(10 * value) / 10);

/**
 * @param {BarRow[]} rows
 * @param {{axis: LineAxis, keys: LegendKey[], width?: number}} frame
 * @param {(values: number[], scale: (value: number) => number) => unknown} bar draws one row from 0, 0
 * @param {(values: number[]) => string} told the text to the right of a row
 */
function rowsDrawing(rows, {axis, keys, width = BAR.width}, bar, told) {
  const labelWidth = Math.min(0.4 * width, Math.max(0, ...rows.map(row => textWidth(row.label)))) + 1;
  const [left, right] = [labelWidth + 9, width - Math.max(20, ...rows.map(row => textWidth(told(row.values)))) - 10];
  /** @param {number} value */
  const scale = value => (right - left) * value / axis.to;
  const body = stackDrawings(rows.map(({label, values}) => {
    const words = paragraphDrawing(label, labelWidth);
    return {width, height: Math.max(BAR.height, words.height) + 5, content: svg('g', {class: 'bar-row'},
      movedTo(0, 4, words.content), movedTo(left, 2, bar(values, scale)), textAt(width - 1, 17, told(values), {'text-anchor': 'end'}))};
  }));
  const axes = bottomAxis(axis.ticks.map(([value, text]) => [left + scale(value), text]), axis.title, {left, right, top: 0, bottom: body.height});
  return stackDrawings([{width, height: body.height + 44, content: [axes, body.content]}, legendDrawing(keys, width)]);
}

/** @param {BarChart} chart @returns {DrawnBars} */
function stackedBars({unit, parts, rows}) {
  /** @param {number[]} values */
  const sum = values => values.reduce((total, value) => total + value, 0);
  const axis = zeroAxis(unit, Math.max(0, ...rows.map(row => sum(row.values))));
  const keys = parts.length > 1 ? parts.map((name, i) => boxKey(name, {fill: BAR.fills[i]})) : [];
  return {
    drawing: rowsDrawing(rows, {axis, keys},
      (values, scale) => values.map((value, i) =>
        svg('rect', {x: scale(sum(values.slice(0, i))), width: scale(value), height: BAR.height, fill: BAR.fills[i]})),
      values => values.map(barFigure).join(' + ') || '–'),
    rows: [['name', ...parts.map(part => `${part} (${unit})`)], ...rows.map(row => [row.label, ...parts.map((part, i) => row.values[i])])],
  };
}

/** @param {BarChart} chart @returns {DrawnBars} */
function spreadBars({unit, rows}) {
  const columns = ['least', 'median', 'most'];
  const axis = zeroAxis(unit, Math.max(0, ...rows.flatMap(row => row.values)));
  /** @param {number} from @param {number} to @param {number} y */
  const whisker = (from, to, y) => svg('path', {d: `M${from} ${y - 5}v10m0 -5H${to}m0 -5v10`, fill: 'none', stroke: COLOUR.ink});
  const keys = [boxKey('median of the seeds', {fill: '#8fc3e3'}), {label: 'from least to most', mark: whisker(2, 24, 7)}];
  return {
    drawing: rowsDrawing(rows, {axis, keys},
      ([least, median, most], scale) => median !== undefined && [
        svg('rect', {width: scale(median), height: BAR.height, fill: '#8fc3e3'}),
        least !== most && svg('g', {class: 'whisker'}, whisker(scale(least), scale(most), BAR.height / 2))],
      values => values.length ? spreadText(values[0], values[1], values[2]) : '–'),
    rows: [['name', ...columns.map(column => `${column} (${unit})`)], ...rows.map(row => [row.label, ...columns.map((column, i) => row.values[i])])],
  };
}

/** A row's values say how full each equal part of the span is, in per cent. @param {BarChart} chart @returns {DrawnBars} */
function fullnessBars({spanBytes, rows}) {
  const frame = {axis: zeroAxis('offset (bytes)', spanBytes), width: 2 * BAR.width, keys: [boxKey('in use', {fill: COLOUR.blue}), boxKey('free', {fill: '#eef1f5'})]};
  return {
    drawing: rowsDrawing(rows, frame, (values, scale) => fullnessShape(values, scale(spanBytes), BAR.height), () => ''),
    rows: [['name', 'from offset (bytes)', 'in use (%)'],
      ...rows.flatMap(({label, values}) => values.map((share, i) => [label, spanBytes * i / values.length, share]))],
  };
}
