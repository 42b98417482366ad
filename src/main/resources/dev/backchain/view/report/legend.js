// The key to the heap's picture.

const LEGEND_SHAPES = {
  'ellipse': 'M13 2a8 8 0 1 0 .01 0z',
  'round-rectangle': 'M5 2h16v16H5z',
  'octagon': 'M9.5 2h7L21 6.500v7L16.500 18h-7L5 13.500v-7z',
  'hexagon': 'M8.500 2h9L22 10l-4.500 8h-9L4 10z',
  'tag': 'M4 2h12l7 8-7 8H4z',
  'diamond': 'M13 1l9 9-9 9-9-9z',
};

/** What follows a | in the name is left out when presenting. */
function legendEntry(name, ...drawing) {
  const [short, more] = name.split('|');
  return html('li', {}, svg('svg', {viewBox: '0 0 26 20', 'aria-hidden': 'true'}, drawing), html('span', {}, short, more && html('span', {class: 'more'}, more)));
}

function legendLine(name, colour, dash) {
  return legendEntry(name, svg('path', {d: 'M0 10h20', stroke: colour, 'stroke-width': 2, 'stroke-dasharray': dash}),
    svg('path', {d: 'M19 6l7 4-7 4z', fill: colour}));
}

function showLegend(kinds) {
  const shapes = Object.entries(STANDINGS).filter(([name, look]) => !look.rare || kinds.includes(name)).map(([, look]) =>
    legendEntry(look.name, svg('path', {
      d: LEGEND_SHAPES[look.shape], fill: look.fill, stroke: look.line, 'stroke-width': 1.5, 'stroke-dasharray': look.dashed && '3 2',
    })));
  const ring = (r, more) => svg('circle', {cx: 13, cy: 10, r, fill: '#fff', ...more});
  fill(byId('legend'), shapes,
    legendEntry('root|: handle, “name” or pin', svg('rect', {x: 2, y: 5, width: 22, height: 10, fill: '#007a59'})),
    legendEntry('in a marking table', ring(10, {fill: COLOUR.purple, opacity: 0.5}), ring(5.5, {stroke: COLOUR.grey})),
    legendEntry('on a handle stack', ring(8.5, {stroke: COLOUR.search, 'stroke-width': 1.5}), ring(5.5, {stroke: COLOUR.search, 'stroke-width': 1.5})),
    legendLine('pointer|, with its slot', COLOUR.ink),
    legendLine('proxy to its object', COLOUR.grey, '5 3'),
    kinds.includes('weak') && legendLine('weak reference|: keeps nothing alive', COLOUR.blue, '8 4'),
    legendLine('backlink', COLOUR.vermilion, '2 2'),
    legendLine('path from a root| to the chosen object', COLOUR.green));
  fill(byId('families'), Object.values(FAMILIES).map(family => legendLine(family.name, family.colour, family.dash)));
}

/** The rarer entries are listed only if the recording has them. On the live page they may turn up at any time. */
function legendView(viewer) {
  const partial = DATA.live || viewer.recording.steps.some(step => !isComplete(step.state));
  let listed;
  return () => {
    const kinds = [...viewer.recording.kinds, ...partial ? ['unknown'] : []];
    if (listed !== kinds.join()) showLegend(kinds);
    listed = kinds.join();
  };
}
