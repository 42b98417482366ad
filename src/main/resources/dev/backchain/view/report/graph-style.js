// How the heap's picture is drawn. Each state of a block, such as live or garbage, has its own shape and colour.

const STANDINGS = {
  live: {shape: 'ellipse', fill: '#bfe0f5', line: COLOUR.blue, name: 'live|: a root reaches it'},
  garbage: {shape: 'round-rectangle', fill: '#ffd98a', line: '#9a6700', name: 'garbage'},
  condemned: {shape: 'octagon', fill: '#a84300', line: '#5e2500', text: '#fff', name: 'declared garbage'},
  freed: {shape: 'ellipse', fill: '#fff', line: '#98a2b0', text: '#6f7a89', dashed: true, name: 'freed'},
  unknown: {shape: 'hexagon', fill: '#e4e8ee', line: COLOUR.grey, name: 'live or garbage', rare: true},
  proxy: {shape: 'diamond', fill: '#fff', line: COLOUR.ink, name: 'proxy| for another node’s object'},
  forwarder: {shape: 'tag', fill: '#b5e6d6', line: '#007a59', name: 'forwarder|, left by an object that is moving', rare: true},
};

const FONT = 'system-ui, Liberation Sans, sans-serif';

const GRAPH_STYLE = Object.entries({
  'node': {'label': 'data(label)', 'font-family': FONT, 'color': COLOUR.ink, 'text-valign': 'center', 'overlay-opacity': 0, 'z-index-compare': 'manual', 'z-index': 3},
  '.box': {
    'shape': 'round-rectangle', 'width': 'data(width)', 'height': 'data(height)', 'background-color': '#f4f6f9',
    'border-width': 1, 'border-color': COLOUR.faint, 'events': 'no', 'z-index': 0,
  },
  '.box.down': {'background-color': '#fbe9df', 'border-style': 'dashed', 'border-color': COLOUR.vermilion, 'border-width': 2},
  '.headroom': {'width': 1, 'height': 1, 'background-opacity': 0, 'events': 'no'},
  '.title': {
    'shape': 'round-rectangle', 'width': 'data(width)', 'height': 'data(height)', 'background-color': '#e1e6ed', 'font-weight': 'bold',
    'font-size': 'data(fontSize)', 'border-width': 1, 'border-color': COLOUR.faint, 'text-wrap': 'wrap', 'events': 'no',
  },
  '.title.acting': {'background-color': COLOUR.ink, 'color': '#fff'},
  '.block': {'width': 'data(size)', 'height': 'data(size)', 'border-width': 2, 'font-size': 'data(fontSize)', 'font-weight': 'bold'},
  ...Object.fromEntries(Object.entries(STANDINGS).map(([name, look]) => [`.${name}`, {
    'shape': look.shape, 'background-color': look.fill, 'border-color': look.line, 'color': look.text ?? COLOUR.ink,
    'border-style': look.dashed ? 'dashed' : 'solid',
  }])),
  '.block.proxy': {'border-width': 1.5},
  '.block.long': {'color': COLOUR.ink, 'text-outline-color': '#fff', 'text-outline-width': 2.5},
  '.marked': {'underlay-color': COLOUR.purple, 'underlay-opacity': 0.45, 'underlay-padding': 9, 'underlay-shape': 'ellipse'},
  '.stacked': {'border-width': 6, 'border-style': 'double', 'border-color': COLOUR.search},
  '.chosen': {'outline-width': 2, 'outline-style': 'dashed', 'outline-color': COLOUR.ink, 'outline-offset': 12},
  '.note': {
    'shape': 'round-rectangle', 'width': 'data(width)', 'height': 'data(height)', 'background-color': '#fff', 'border-width': 1,
    'border-color': COLOUR.purple, 'color': COLOUR.ink, 'font-size': 'data(fontSize)', 'events': 'no', 'z-index': 9,
  },
  '.root': {
    'shape': 'rectangle', 'width': 'data(width)', 'height': 'data(height)', 'background-color': '#007a59', 'color': '#fff', 'font-size': 'data(fontSize)',
    'text-wrap': 'wrap', 'events': 'no', 'z-index': 5,
  },
  '.message': {
    'shape': 'round-rectangle', 'width': 'data(width)', 'height': 'data(height)', 'background-color': 'data(colour)', 'color': '#fff',
    'font-size': 'data(fontSize)', 'font-weight': 'bold', 'events': 'no', 'z-index': 10,
  },
  'edge': {
    'curve-style': 'unbundled-bezier', 'control-point-distances': -14, 'control-point-weights': 0.5, 'width': 2.5, 'arrow-scale': 1.25,
    'line-color': COLOUR.ink, 'target-arrow-color': COLOUR.ink, 'target-arrow-shape': 'triangle', 'events': 'no',
    'label': 'data(label)', 'font-family': FONT, 'color': COLOUR.grey, 'text-background-color': '#f4f6f9',
    'text-background-opacity': 1, 'text-background-padding': 1, 'z-index-compare': 'manual', 'z-index': 1,
  },
  'edge[fontSize]': {'font-size': 'data(fontSize)', 'z-index': 2},
  'edge:loop': {'curve-style': 'bezier', 'control-point-step-size': 44, 'loop-direction': '90deg'},
  'edge.rooting': {'curve-style': 'straight', 'line-color': '#007a59', 'target-arrow-color': '#007a59', 'arrow-scale': 0.7},
  'edge.standing-for': {'line-style': 'dashed', 'line-color': COLOUR.grey, 'target-arrow-color': COLOUR.grey, 'width': 1.6},
  'edge.weak': {
    'line-style': 'dashed', 'line-dash-pattern': [10, 5], 'line-color': COLOUR.blue, 'target-arrow-color': COLOUR.blue,
    'target-arrow-fill': 'hollow', 'color': COLOUR.blue, 'width': 2, 'control-point-distances': 22,
  },
  'edge.backlink': {
    'line-style': 'dashed', 'line-dash-pattern': [2, 4], 'line-color': COLOUR.vermilion,
    'target-arrow-color': COLOUR.vermilion, 'target-arrow-shape': 'vee', 'width': 2,
  },
  'edge.path': {'width': 5, 'line-color': COLOUR.green, 'target-arrow-color': COLOUR.green, 'z-index': 2},
  'edge.link': {
    'curve-style': 'round-segments', 'edge-distances': 'node-position', 'segment-weights': 'data(weights)', 'segment-distances': 'data(distances)',
    'source-endpoint': 'data(sourceFoot)', 'target-endpoint': 'data(targetFoot)', 'segment-radii': 14,
    'width': 3, 'line-color': 'data(colour)', 'target-arrow-color': 'data(colour)',
  },
  'edge.link.blocked': {'line-style': 'dashed', 'target-arrow-shape': 'tee'},
  '.unreadable': {'text-opacity': 0, 'text-background-opacity': 0},
}).map(([selector, style]) => ({selector, style}));
