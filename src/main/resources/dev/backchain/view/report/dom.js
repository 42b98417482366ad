// Building the page. Text only ever becomes text nodes, so nothing that a user wrote is read as markup.

const DATA = JSON.parse(document.getElementById('data').textContent);

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const COLOUR = {
  blue: '#0072b2', sky: '#56b4e9', orange: '#e69f00', vermilion: '#d55e00', green: '#009e73', purple: '#cc79a7',
  ink: '#1b2430', grey: '#5b6675', faint: '#c5ccd6', search: '#8f3f72',
};

const byId = id => document.getElementById(id);

function setUpElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name, value);
    } else if (value !== false && value !== undefined) {
      element.setAttribute(name, value);
    }
  }
  return fill(element, children);
}

function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

const html = (tag, attributes = {}, ...children) => setUpElement(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  setUpElement(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const figure = number => number.toLocaleString('en-US', {maximumFractionDigits: 3});

const plural = (number, thing) => `${figure(number)} ${thing}${number === 1 ? '' : 's'}`;

const shorten = (text, most) => [...text].length > most ? [...text].slice(0, most - 1).join('') + '…' : text;

function bytesText(bytes) {
  const power = Math.max(0, Math.min(3, Math.floor(Math.log2(bytes) / 10)));
  return `${+(bytes / 1024 ** power).toFixed(1)} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}

function listText(items, most = 6) {
  const told = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return told.length < 2 ? told.join('') : `${told.slice(0, -1).join(', ')} and ${told.at(-1)}`;
}

/** Rows of cells, the header first. */
function dataTable([header, ...rows]) {
  const kind = column => rows.some(row => typeof row[column] === 'number') && 'figure';
  const cell = (value, column) => html('td', {class: kind(column)}, typeof value === 'number' ? figure(value) : value);
  return html('table', {},
    html('thead', {}, html('tr', {}, header.map((name, column) => html('th', {scope: 'col', class: kind(column)}, name)))),
    html('tbody', {}, rows.map(row => html('tr', {}, row.map(cell)))));
}

function showHeading() {
  document.title = `${DATA.title} – Backchain`;
  fill(byId('title'), DATA.title);
  fill(byId('settings'), DATA.settings.map(setting => html('li', {}, setting)));
}

function addNotice(text, kind = '') {
  byId('notices').append(html('p', {class: `notice ${kind}`}, text));
}
