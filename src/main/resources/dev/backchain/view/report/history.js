// Turns recorded moments into steps. Each step has the whole state of the cluster; unchanged parts are shared.

const EMPTY_NODE = {
  condition: 'running', blocks: new Map(), freedBlocks: new Map(), tables: [], notes: [], arena: 0, used: 0, objects: 0, fill: null,
};

/** The node that an id, a pass or a link's key starts with. For an object that is where it was born, not where it is. */
const nodeOf = text => parseInt(text, 10);

const isActing = (step, node) => step.node === node && !step.fault && !DATA.polled;

const linkKey = (from, to) => `${from}>${to}`;

/** Hands out the places in one node's picture. A block keeps its place until it is freed, so that nothing jumps about. */
class PlacePool {
  static MIN_BEFORE_REUSE = 6;

  owners = [];
  vacant = [];

  take(id) {
    let place = this.vacant.find(index => this.owners[index] === id);
    place ??= this.owners.length >= PlacePool.MIN_BEFORE_REUSE && this.vacant.length ? this.vacant[0] : this.owners.length;
    this.vacant = this.vacant.filter(index => index !== place);
    this.owners[place] = id;
    return place;
  }

  leave(place) {
    this.vacant.push(place);
  }
}

const newPlaces = () => ({objects: new PlacePool(), proxies: new PlacePool()});

const poolOf = (places, block) => block.proxy ? places.proxies : places.objects;

class Recording {
  /** By id: the steps at which an object was first seen, and at which it was freed or lost; and the node it was last on. */
  fates = new Map();
  /** The rarer kinds of block that have occurred, for the legend. */
  kinds = new Set();
  frames = new Map();
  /** The failures, each at the step where it was noticed. */
  noticed = [];
  /** A pass's id comes from a clock that all nodes share. The page counts each leader's passes from 1 instead. */
  passNames = new Map();
  passesLed = new Map();
  /** While this is set, all that is added belongs to step 0: it was there before the page began to watch. */
  opening = false;

  constructor(shown) {
    const nodes = new Map(shown.map(node => [node, {...EMPTY_NODE, places: newPlaces()}]));
    const state = {nodes, blocked: new Set(), flying: [], totals: [0, 0, 0, 0], elsewhere: 0, gcOff: false};
    this.steps = [{index: 0, type: 'start', micros: 0, line: 0, state, before: state, sent: [], handled: [], freed: [], garbage: 0}];
    this.nodeLayouts = new Map(shown.map(node => [node, {topBytes: 0}]));
  }

  get last() {
    return this.steps.at(-1);
  }

  add(moment) {
    if (moment.type === 'failure') {
      this.noticed.push({...moment, step: this.last.index});
      return;
    }
    const step = this.opening || this.continues(moment) ? this.last : this.open(moment);
    step.state = {...step.state, totals: moment.totals ?? step.state.totals};
    if (moment.totals) step.state.elsewhere = moment.elsewhere ?? 0;
    if (moment.sampled) step.state.flying = [];
    if (moment.type === 'look' && DATA.polled && step.type === 'look') step.node = moment.node;
    if (moment.type === 'look') this.look(step, moment);
    if (moment.type === 'sent') this.send(step, moment);
    if (moment.type === 'fault') this.fault(step, moment);
    if (moment.totals || moment.type === 'fault') step.garbage = garbageCount(step.state) ?? moment.garbage ?? null;
  }

  /**
   * Whether a moment belongs to the last step. What a node sends belongs to the step that caused it. A partition is
   * one step, however many links it cuts. So is one poll of all nodes, since half a poll could show false garbage.
   */
  continues(moment) {
    const last = this.last;
    if (moment.type === 'look') {
      if (DATA.polled && last.type === 'look' && (moment.joins ?? moment.node > last.node)) return true;
      const seen = moment.put?.length || moment.freed || moment.hidden || moment.tables || moment.notes || moment.handled || moment.finishes;
      return !seen && !moment.sampled && [0, 1].every(i => moment.totals[i] === last.state.totals[i]);
    }
    if (moment.type === 'sent') return last.node === moment.node && (last.type === 'look' || last.type === 'sent');
    return moment.type === 'fault' && moment.fault === last.fault && ['cut', 'reconnect'].includes(moment.fault);
  }

  open({type, micros, line, text, node, sampled, fault, peers}) {
    const {state, garbage} = this.last;
    this.steps.push({
      index: this.steps.length, type, micros, line, text, node, sampled, fault, peers,
      state, before: state, garbage, sent: [], handled: [], freed: [],
    });
    return this.last;
  }

  change(step, node, changes) {
    if (step.state.nodes.has(node)) {
      step.state.nodes = new Map(step.state.nodes).set(node, {...step.state.nodes.get(node), ...changes});
    }
  }

  look(step, moment) {
    for (const frame of (moment.handled ?? []).map(number => this.frames.get(number))) {
      frame.handledAt = step.index;
      step.handled.push(frame);
      step.state.flying = step.state.flying.filter(other => other !== frame);
    }
    const old = step.state.nodes.get(moment.node);
    if (!old) return;
    const {arena, used, objects, fill = null, notes = old.notes} = moment;
    step.finishes = moment.finishes ?? [];
    const touched = moment.put.length || moment.freed || moment.hidden;
    this.change(step, moment.node, {arena, used, objects, fill, notes, ...(touched ? this.changeBlocks(step, old, moment) : {})});
    if (fill?.length && !old.fill?.length) this.startSample(step, moment.node);
    if (moment.tables) this.change(step, moment.node, {tables: moment.tables.map(table => this.readTable(step, table))});
  }

  /** A heap that has grown large is drawn as a few blocks. In the room that all of it took, they would be tiny. */
  startSample(step, node) {
    const places = newPlaces();
    const blocks = [...step.state.nodes.get(node).blocks].map(([id, block]) => [id, {...block, place: poolOf(places, block).take(id)}]);
    this.change(step, node, {places, blocks: new Map(blocks), freedBlocks: new Map()});
  }

  /** A search keeps the path to where it stopped. That may be garbage with a lower rank, so not all that is kept is live. */
  readTable(step, table) {
    const kept = table.live ?? [];
    const reached = kept.length ? reach(step.state) : new Map();
    return {...table, pass: this.passName(table.pass), kept, live: kept.filter(id => reached.has(id))};
  }

  passName(id) {
    const leader = nodeOf(id);
    if (leader && !this.passNames.has(id)) {
      this.passesLed.set(leader, (this.passesLed.get(leader) ?? 0) + 1);
      this.passNames.set(id, `${leader}#${this.passesLed.get(leader)}`);
    }
    return this.passNames.get(id) ?? id;
  }

  changeBlocks(step, old, moment) {
    const room = this.nodeLayouts.get(moment.node);
    const placesOf = block => poolOf(old.places, block);
    const blocks = new Map(old.blocks);
    const freedBlocks = new Map(old.freedBlocks);
    for (const id of [...moment.freed ?? [], ...moment.hidden ?? []]) {
      const block = blocks.get(id);
      blocks.delete(id);
      placesOf(block).leave(block.place);
      if (!moment.freed?.includes(id)) continue;
      step.freed.push(block);
      if (block.proxy) continue;
      block.movedAway = this.livesOnElsewhere(step, block);
      if (block.movedAway) continue;
      freedBlocks.set(block.place, block);
      this.fates.get(id).freed = step.index;
    }
    for (const block of moment.put.map(each => withDefaults(each, moment.node))) {
      const was = blocks.get(block.id);
      // A move turns an object into a proxy, and a proxy into an object.
      const stays = was?.proxy === block.proxy;
      if (was && !stays) placesOf(was).leave(was.place);
      block.place = stays ? was.place : placesOf(block).take(block.id);
      if (!block.proxy) {
        block.arrival = stays ? was.arrival : this.arrive(step, block);
        freedBlocks.delete(block.place);
      }
      if (block.forwarder) this.kinds.add('forwarder');
      if (block.weak !== undefined) this.kinds.add('weak');
      blocks.set(block.id, block);
      room.topBytes = Math.max(room.topBytes, ...extentsOf(block).map(([at, bytes]) => at + bytes));
    }
    return {blocks, freedBlocks};
  }

  /** Notes that an object has appeared on a node. Returns the step, and the node that it has moved from, if it has. */
  arrive(step, {id, node}) {
    const fate = this.fates.get(id) ?? {born: step.index, node};
    const from = fate.node === node ? undefined : fate.node;
    if (from) {
      // A poll may see the old home without the object before it sees the new home with it.
      const left = this.steps[fate.freed]?.freed.find(block => block.id === id && !block.proxy);
      if (left) left.movedAway = true;
      delete fate.freed;
      delete fate.lost;
    }
    this.fates.set(id, {...fate, node});
    return {step: step.index, from};
  }

  /** While an object moves, two nodes list it. When one of them stops doing so, the other is its home. */
  livesOnElsewhere(step, {id, node}) {
    const other = copiesOf(step.state, id).find(copy => copy.node !== node);
    if (other) this.fates.get(id).node = other.node;
    return Boolean(other);
  }

  send(step, {frame: number, node: from, to, count, messages}) {
    const frame = {from, to, count, messages: messages.map(([kind, id, pass]) => [kind, id, this.passName(pass)]), sentAt: step.index};
    this.frames.set(number, frame);
    step.sent.push(frame);
    step.state.flying = [...step.state.flying, frame];
  }

  fault(step, {fault, node, peers}) {
    const blocked = new Set(fault === 'heal' ? [] : step.state.blocked);
    if (fault === 'hold' || fault === 'cut') peers.forEach(peer => blocked.add(linkKey(node, peer)));
    if (fault === 'resume') peers.forEach(peer => blocked.delete(linkKey(node, peer)));
    step.state.blocked = blocked;
    if (fault === 'gc off' || fault === 'gc on') step.state.gcOff = fault === 'gc off';
    if (fault === 'exclude') step.state.lastExcluded = node;
    const condition = {crash: 'crashed', pause: 'paused', unpause: 'running', silence: 'not answering', answer: 'running'}[fault];
    const isGone = ['crashed', 'excluded'].includes(step.state.nodes.get(node)?.condition);
    if (condition && (!isGone || fault === 'answer')) this.change(step, node, {condition});
    if (fault === 'exclude' || fault === 'restart') {
      this.lose(step, node);
      this.change(step, node, {...EMPTY_NODE, condition: fault === 'exclude' ? 'excluded' : 'running'});
    }
  }

  lose(step, node) {
    step.state.flying = step.state.flying.filter(frame => frame.from !== node && frame.to !== node);
    for (const block of step.state.nodes.get(node)?.blocks.values() ?? []) {
      poolOf(step.state.nodes.get(node).places, block).leave(block.place);
      if (!block.proxy && !this.livesOnElsewhere(step, block)) this.fates.get(block.id).lost = step.index;
    }
  }
}

/** A snapshot leaves out what is empty, and gives a home only where that is not the one in the id. */
function withDefaults(block, node) {
  const proxy = block.home === undefined ? Boolean(block.proxy) : block.home !== node;
  return {slots: {}, names: [], holders: [], backpacks: [], handles: 0, pins: 0, home: nodeOf(block.id), ...block, proxy, node};
}

/** Offset and size of a block, then of each of its backpacks. */
function extentsOf(block) {
  const backpacks = block.backpacks.flatMap((at, i) => i % 2 ? [] : [[at, block.backpacks[i + 1]]]);
  return [[block.at, block.bytes], ...backpacks];
}
