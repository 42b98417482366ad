// Finds what the roots reach in one state. The page computes this itself, independently of the collector.

const isComplete = state => !state.elsewhere && [...state.nodes.values()].every(node => !node.fill);

/** The blocks that are this object, not proxies for it. There are two for a few steps while it moves, the newer first. */
const copiesOf = (state, id) => [...state.nodes.values()].map(node => node.blocks.get(id))
  .filter(block => block && !block.proxy).sort((a, b) => b.arrival.step - a.arrival.step);

const objectIn = (state, id) => copiesOf(state, id)[0];

/** The node where an object is now. If it is not drawn, a proxy for it may know. */
const homeIn = (state, id) =>
  (objectIn(state, id) ?? [...state.nodes.values()].map(node => node.blocks.get(id)).find(Boolean))?.home ?? nodeOf(id);

/** The objects that a step has freed. One that has only moved away is not among them. */
const objectsFreedIn = step => step.freed.filter(block => !block.proxy && !block.movedAway);

function programRoot(state, node, block) {
  const silent = state.nodes.get(node).condition === 'crashed' ? ', which has crashed but is not excluded' : '';
  if (block.names.length) return `the name “${block.names[0]}”`;
  return block.handles ? `a handle on node ${node}${silent}` : null;
}

function protocolRoot(state, node, block) {
  // A node that has crashed or hangs cannot be asked, so every object that it has a proxy for must be kept.
  for (const holder of block.holders) {
    const why = {'crashed': 'has crashed', 'not answering': 'does not answer'}[state.nodes.get(holder)?.condition];
    if (why) return `a proxy on node ${holder}, which ${why} and may still hold it`;
  }
  if (block.forwarder) return `the forwarder that it left on node ${node}, until its move has ended`;
  if (block.balance > 0) return `a balance of ${block.balance} that other nodes have not given back to node ${node}`;
  return block.pins ? `a pin on node ${node}, for an operation or a message under way` : null;
}

/** For each reachable object's id, the last step of a shortest path to it: {root} or {from, slot}. */
function reach(state, kindsOfRoot = [programRoot, protocolRoot]) {
  const predecessors = new Map();
  for (const rootOf of kindsOfRoot) {
    const open = [];
    const arrive = (id, way) => {
      if (!predecessors.has(id)) {
        predecessors.set(id, way);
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
      copiesOf(state, from).flatMap(copy => Object.entries(copy.slots)).forEach(([slot, id]) => arrive(id, {from, slot}));
    }
  }
  return predecessors;
}

/** A description of the root, and the steps from it to the object; null if no root reaches it. */
function pathTo(predecessors, id) {
  const legs = [{id}];
  let way = predecessors.get(id);
  for (; way && !way.root; way = predecessors.get(way.from)) {
    legs.unshift({id: way.from, slot: way.slot});
  }
  return way ? {root: way.root, legs} : null;
}

/** Null when only a part of the heap is known. */
function garbageCount(state) {
  if (!isComplete(state)) return null;
  const predecessors = reach(state);
  const blocks = [...state.nodes.values()].flatMap(node => [...node.blocks.values()]);
  return new Set(blocks.filter(block => !block.proxy && !predecessors.has(block.id)).map(block => block.id)).size;
}

/** One of live, garbage, condemned, unknown and proxy. */
function standing(state, predecessors, block) {
  if (block.proxy) return 'proxy';
  if (block.dying) return 'condemned';
  if (predecessors.has(block.id)) return 'live';
  return isComplete(state) ? 'garbage' : 'unknown';
}
