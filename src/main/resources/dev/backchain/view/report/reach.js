// What the roots reach in one state. The page works this out for itself; the collector's opinion plays no part.

const isWhole = state => !state.elsewhere && [...state.nodes.values()].every(node => !node.fill);

const objectIn = (state, id) => {
  const block = state.nodes.get(homeOf(id))?.blocks.get(id);
  return block?.proxy ? undefined : block;
};

function programRoot(state, node, block) {
  const silent = state.nodes.get(node).condition === 'crashed' ? ', which has crashed but is not excluded' : '';
  if (block.names.length) return `the name “${block.names[0]}”`;
  return block.handles ? `a handle on node ${node}${silent}` : null;
}

function passingRoot(state, node, block) {
  // Nobody can ask a crashed node, so what it has a proxy for must be kept.
  const silent = block.holders.find(holder => state.nodes.get(holder)?.condition === 'crashed');
  if (silent) return `a proxy on node ${silent}, which has crashed and may still hold it`;
  if (block.balance > 0) return `a balance of ${block.balance} that other nodes have not given back to node ${node}`;
  return block.pins ? `a pin on node ${node}, for an operation or a message under way` : null;
}

/** By id, the last leg of a shortest path to each object that is reached: {root} or {from, slot}. */
function reach(state) {
  const ways = new Map();
  for (const rootOf of [programRoot, passingRoot]) {
    const open = [];
    const arrive = (id, way) => {
      if (!ways.has(id)) {
        ways.set(id, way);
        open.push(id);
      }
    };
    for (const [number, node] of state.nodes) {
      for (const block of node.blocks.values()) {
        const root = rootOf(state, number, block);
        if (root) arrive(block.id, {root});
      }
    }
    for (const from of open) {
      Object.entries(objectIn(state, from)?.slots ?? {}).forEach(([slot, id]) => arrive(id, {from, slot}));
    }
  }
  return ways;
}

/** The root's words, and the legs from it to the object; null if nothing reaches it. */
function pathTo(ways, id) {
  const legs = [{id}];
  let way = ways.get(id);
  for (; way && !way.root; way = ways.get(way.from)) {
    legs.unshift({id: way.from, slot: way.slot});
  }
  return way ? {root: way.root, legs} : null;
}

/** Null when only a part of the heap is known. */
function garbageCount(state) {
  if (!isWhole(state)) return null;
  const ways = reach(state);
  return [...state.nodes.values()]
    .reduce((sum, node) => sum + [...node.blocks.values()].filter(block => !block.proxy && !ways.has(block.id)).length, 0);
}

/** One of live, garbage, condemned, unknown and proxy. */
function standing(state, ways, block) {
  if (block.proxy) return 'proxy';
  if (block.dying) return 'condemned';
  if (ways.has(block.id)) return 'live';
  return isWhole(state) ? 'garbage' : 'unknown';
}
