// @ts-check
// Saves a chart as an SVG file that can stand alone in a paper, and its data as CSV.

/** @typedef {(string | number | null | undefined)[][]} CsvRows The header comes first. */

/**
 * @typedef {object} SavedChart
 * @property {string} title
 * @property {string} [note] how to read it
 * @property {string[]} [held] what is held fixed, besides the settings of the whole page
 * @property {Drawing} drawing with its axes and its legend
 * @property {CsvRows} rows
 */

/** @param {string} title @param {string} suffix @param {string} type @param {string} text */
function saveTextFile(title, suffix, type, text) {
  const name = title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join('-') ?? 'chart';
  const href = URL.createObjectURL(new Blob([text], {type}));
  html('a', {href, download: `${[...name].slice(0, 60).join('')}.${suffix}`}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {SavedChart} chart */
function standaloneSvg({title, note = '', held = [], drawing}) {
  const margin = 14;
  const quiet = {size: 12, colour: COLOUR.grey};
  const page = stackDrawings([
    paragraphDrawing(title, drawing.width, {size: 16, weight: 'bold'}), paragraphDrawing(note, drawing.width, quiet),
    gapDrawing(8), drawing, gapDrawing(6),
    paragraphDrawing([DATA.title, ...held, ...DATA.settings].join(' · '), drawing.width, quiet)]);
  const [width, height] = [page.width + 2 * margin, page.height + 2 * margin];
  const content = [svg('rect', {width, height, fill: '#fff'}), movedTo(margin, margin, page.content)];
  const element = drawingElement({width, height, content}, title);
  element.prepend(svg('title', {}, title));
  // A name may hold characters that XML forbids.
  const text = new XMLSerializer().serializeToString(element).replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
  return `<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`;
}

/**
 * By the same rules as `--csv`: text that starts like a formula gets an apostrophe, so that a spreadsheet does not run it.
 * @param {CsvRows} rows
 */
function csvText(rows) {
  return rows.map(row => `${row.map(cell => {
    if (typeof cell !== 'string') return cell ?? '';
    const text = /^([\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])/.test(cell) ? `'${cell}` : cell;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }).join(',')}\n`).join('');
}

/** @param {() => {title: string, rows: CsvRows}} make */
const csvButton = make => html('button', {class: 'save-csv', click: () => {
  const {title, rows} = make();
  saveTextFile(title, 'csv', 'text/csv', csvText(rows));
}}, 'Save CSV');

/** @param {() => SavedChart} make is called at each click, so that the file holds what is shown then */
const saveButtons = make => html('span', {class: 'saving'},
  html('button', {class: 'save-svg', click: () => {
    const chart = make();
    saveTextFile(chart.title, 'svg', 'image/svg+xml', standaloneSvg(chart));
  }}, 'Save SVG'),
  csvButton(make));
