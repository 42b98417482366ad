// @ts-check
// The parts of which charts are drawn in SVG. They are styled by attributes alone, so that a saved file looks the same.

/** @typedef {{width: number, height: number, content: unknown}} Drawing `content` is SVG elements, in any nesting of arrays. */
/** @typedef {Record<string, unknown>} Attributes */
/** @typedef {{label: string, mark: unknown}} LegendKey `mark` fits into 26 by 14 pixels. */

const DRAWING = {font: 'Arial, Helvetica, "Liberation Sans", sans-serif', fontSize: 13, lineHeight: 18, grid: '#e6eaf0'};

const textRuler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

/** @param {string} text @param {string} font */
function textWidth(text, font = `${DRAWING.fontSize}px`) {
  textRuler.font = `${font} ${DRAWING.font}`;
  return textRuler.measureText(text).width;
}

/**
 * Breaks at spaces and after commas, and inside a word only if that is longer than a line.
 * @param {string} text @param {number} width @param {string} [font]
 */
function wrapText(text, width, font) {
  const lines = [''];
  for (const word of text.split(/(?<= )|(?<=,)(?![\d ])/)) {
    for (const piece of textWidth(word, font) > width ? word : [word]) {
      if (lines.at(-1) && textWidth((lines.at(-1) + piece).trimEnd(), font) > width) lines.push('');
      lines[lines.length - 1] += piece;
    }
  }
  return lines;
}

/** @param {number} x @param {number} y @param {string} text @param {Attributes} attributes */
const textAt = (x, y, text, attributes = {}) => svg('text', {x, y, ...attributes}, text);

/** @param {number} x @param {number} y @param {string} text @param {Attributes} attributes */
const centredText = (x, y, text, attributes = {}) => textAt(x, y, text, {'text-anchor': 'middle', ...attributes});

/** @param {number} x @param {number} y @param {unknown} content */
const movedTo = (x, y, content) => svg('g', {transform: `translate(${x} ${y})`}, content);

/** @param {number} height @returns {Drawing} */
const gapDrawing = height => ({width: 0, height, content: []});

/**
 * @param {string} text @param {number} width
 * @param {{size?: number, weight?: string, colour?: string}} style
 * @returns {Drawing}
 */
function paragraphDrawing(text, width, {size = DRAWING.fontSize, weight = 'normal', colour = COLOUR.ink} = {}) {
  const lines = text ? wrapText(text, width, `${weight} ${size}px`) : [];
  const content = lines.map((line, i) => textAt(0, size + i * (size + 5), line, {'font-size': size, 'font-weight': weight, fill: colour}));
  return {width, height: lines.length * (size + 5), content};
}

/** One below the other. @param {Drawing[]} drawings @returns {Drawing} */
function stackDrawings(drawings) {
  let height = 0;
  const content = drawings.map(drawing => {
    const placed = movedTo(0, height, drawing.content);
    height += drawing.height;
    return placed;
  });
  return {width: Math.max(0, ...drawings.map(drawing => drawing.width)), height, content};
}

/** From left to right, and on to the next row at `width`. @param {Drawing[]} drawings @param {number} width @returns {Drawing} */
function flowDrawings(drawings, width, gap = 14) {
  let [x, y, height] = [0, 0, 0];
  const content = drawings.map(drawing => {
    if (x > 0 && x + drawing.width > width) [x, y] = [0, height];
    const placed = movedTo(x, y, drawing.content);
    x += drawing.width + gap;
    height = Math.max(height, y + drawing.height);
    return placed;
  });
  return {width, height, content};
}

/** @param {LegendKey[]} keys @param {number} width */
const legendDrawing = (keys, width) => flowDrawings(keys.map(({label, mark}) => {
  const words = paragraphDrawing(label, width - 32);
  return {width: Math.min(width, 32 + textWidth(label)), height: words.height + 2, content: [movedTo(0, 2, mark), movedTo(32, 0, words.content)]};
}), width);

/** @param {string} label @param {Attributes} style @returns {LegendKey} */
const boxKey = (label, style) => ({label, mark: svg('rect', {x: 4, width: 22, height: 13, ...style})});

/** Round numbers from 0 to at most `most`, about `count` of them. @param {number} most @param {number} leastStep */
function roundTicks(most, leastStep = 1, count = 6) {
  const rough = Math.max(leastStep, most / count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find(digit => digit * power >= rough) ?? 10);
  return Array.from({length: Math.floor(most / step + 1e-9) + 1}, (none, i) => i * step);
}

/**
 * The numbers and the title below a chart, and grid lines up to its top.
 * @param {[number, string][]} ticks each is an x and its text
 * @param {string} title @param {{left: number, right: number, top: number, bottom: number}} area
 */
function bottomAxis(ticks, title, {left, right, top, bottom}) {
  return [
    ticks.map(([x, text]) => [
      svg('path', {d: `M${x} ${top}V${bottom}`, stroke: DRAWING.grid}),
      svg('path', {d: `M${x} ${bottom}v4`, stroke: COLOUR.grey}),
      centredText(x, bottom + 17, text, {class: 'tick'})]),
    svg('path', {d: `M${left} ${top}V${bottom}H${right}`, fill: 'none', stroke: COLOUR.grey}),
    centredText((left + right) / 2, bottom + 36, title)];
}

/**
 * @param {[number, string][]} ticks each is a y and its text
 * @param {string} title @param {{left: number, right: number, top: number, bottom: number}} area
 */
function leftAxis(ticks, title, {left, right, top, bottom}) {
  return [
    ticks.map(([y, text]) => [
      svg('path', {d: `M${left} ${y}H${right}`, stroke: DRAWING.grid}),
      svg('path', {d: `M${left} ${y}h-4`, stroke: COLOUR.grey}),
      textAt(left - 7, y + 4, text, {'text-anchor': 'end'})]),
    centredText(0, 0, title, {transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`})];
}

/** Fills that stay apart in black and white: `url(#stripes)`, `url(#dots)` and `url(#hatch)`. */
function fillPatterns() {
  /** @param {string} id @param {string} ground @param {unknown} mark */
  const pattern = (id, ground, mark) => svg('pattern', {id, width: 6, height: 6, patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)'},
    svg('rect', {width: 6, height: 6, fill: ground}), mark);
  return svg('defs', {},
    pattern('stripes', '#ffd98a', svg('rect', {width: 3, height: 6, fill: COLOUR.orange})),
    pattern('dots', '#f3dfea', svg('circle', {cx: 3, cy: 3, r: 1.3, fill: COLOUR.search})),
    pattern('hatch', 'none', svg('rect', {width: 1, height: 6, fill: COLOUR.grey, 'fill-opacity': 0.45})));
}

/** @param {Drawing} drawing @param {string} label what it shows, for those who cannot see it @returns {SVGSVGElement} */
function drawingElement({width, height, content}, label) {
  return svg('svg', {
    class: 'drawing', width, height, viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': label,
    'font-family': DRAWING.font, 'font-size': DRAWING.fontSize, fill: COLOUR.ink,
  }, fillPatterns(), content);
}

/** A strip in which each equal part is filled to a height, in per cent. @param {number[]} shares @param {number} width @param {number} height */
function fullnessShape(shares, width, height) {
  const tops = shares.map((share, i) => `V${(height * (1 - share / 100)).toFixed(2)}H${(width * (i + 1) / shares.length).toFixed(2)}`);
  return [svg('rect', {width, height, fill: '#eef1f5'}), svg('path', {class: 'fullness', d: `M0 ${height}${tops.join('')}V${height}z`, fill: COLOUR.blue})];
}
