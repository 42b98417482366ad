// Says in plain words what a step does.

const leaderOf = table => nodeOf(table.pass);

const without = (list = [], others = []) => list.filter(item => !others.includes(item));

/** {text, aside}: what happens, and what it means. Where the run went wrong, the aside says that instead. */
function describe(step) {
  const {text, aside} = describeStep(step);
  return {text, aside: step.wrong ? `${step.wrong.lead}: ${shorten(step.wrong.text.replace(/^the checker: /, ''), 280)}` : aside};
}

function describeStep(step) {
  if (step.type === 'start') {
    if (!DATA.live) return {text: 'The cluster has started.', aside: 'Press Play, or step with the arrow keys.'};
    const [objects, freed] = step.state.totals;
    return {text: `When this page began to watch, the cluster had ${plural(objects, 'object')}.`, aside: `It had freed ${figure(freed)}.`};
  }
  if (step.type === 'statement') {
    const line = DATA.script.find(entry => entry.line === step.line);
    return {text: `Line ${step.line} begins: “${step.text}”`, aside: line?.comment ?? ''};
  }
  if (step.type === 'end') {
    return {text: 'The program has ended.', aside: 'All links are healed, and the cluster settles for the last time.'};
  }
  if (step.type === 'fault') return describeFault(step);
  return step.sampled || DATA.polled ? describeSample(step) : describeTurn(step);
}

function describeFault({fault, node, peers}) {
  const [text, aside = ''] = {
    hold: [`What node ${node} sends to node ${listText(peers)} is held up.`, 'Nothing is lost; it waits.'],
    resume: [`What node ${node} sends to node ${listText(peers)} flows again.`],
    cut: ['Links are cut.', 'Nodes on different sides hear nothing from each other, and must keep what the other side may hold.'],
    reconnect: ['A connection breaks.', 'The nodes connect again, and send once more what was lost.'],
    heal: ['All links work again.'],
    crash: [`Node ${node} crashes.`, 'The others see only silence, so they keep whatever it may hold.'],
    exclude: [`Node ${node} is excluded for good.`, 'Its objects are lost, and its references no longer count.'],
    restart: [`Node ${node} starts again, empty.`],
    pause: [`Node ${node} stands still.`, 'The others see only silence. It keeps all that it holds.'],
    unpause: [`Node ${node} goes on where it was.`],
    silence: [`Node ${node} does not answer.`, 'It is drawn as it was last seen. The others keep whatever it may hold.'],
    answer: [`Node ${node} answers again.`],
    'gc off': ['The searches for garbage are switched off.', 'A dead cycle stays until “gc on”.'],
    'gc on': ['The searches for garbage are switched on.'],
    skew: [`The clock of node ${node} jumps.`, 'Its timers now fire earlier or later than the others expect.'],
  }[fault];
  return {text, aside};
}

function describeSample(step) {
  const changes = [...step.state.nodes].flatMap(([number, node]) => {
    const old = step.before.nodes.get(number);
    if (node.fill || old.fill) return node.objects === old.objects ? [] : [`node ${number} goes from ${figure(old.objects)} to ${plural(node.objects, 'object')}`];
    const clauses = heapClauses(step, number);
    return clauses.length ? [`node ${number} ${listText(clauses, 3)}`] : [];
  });
  const [objects, freed] = step.state.totals;
  return {
    text: changes.length ? `Since the last look, ${changes.slice(0, 3).join('; ')}${changes.length > 3 ? '; and more' : ''}.` : 'Since the last look, no object has come or gone on the nodes that are drawn.',
    aside: `The cluster has ${plural(objects, 'object')}, and has freed ${figure(freed)}.`,
  };
}

function describeTurn(step) {
  const clauses = [
    ...step.handled.map(frame => `receives ${framesTag([frame], 3)} from node ${frame.from}`),
    ...step.state.nodes.has(step.node) ? [...heapClauses(step, step.node), ...tableClauses(step)] : [],
    ...sentClauses(step.sent),
  ];
  const text = `Node ${step.node} ${clauses.length ? listText(clauses, 5) : 'makes or frees objects that are not drawn'}.`;
  const early = objectsFreedIn(step).filter(block => reach(step.state).has(block.id));
  if (early.length) return {text, aside: `That is too early: a root still reaches ${listText(early.map(block => labelOf(block.id)))}.`};
  if (step.finishes?.length) return {text, aside: finishSaying(step, step.finishes.at(-1))};
  const dead = isComplete(step.state) ? keptIn(step).filter(id => !reach(step.state).has(id)) : [];
  if (dead.length) {
    return {text, aside: `No root reaches ${listText(dead.map(labelOf))}, but this search has stopped short of finding that out. Another one will.`};
  }
  const message = objectMessagesFirst([...step.sent, ...step.handled])[0];
  const saying = message && messageSaying(message);
  return {text, aside: saying ? `${message[0]} says: “${saying}”` : turnAside(step)};
}

function finishSaying(step, {suspect, reason, block}) {
  const it = nameDuring(step, step.node, suspect);
  return {
    ROOT: `The search from ${it} stopped at a root on ${labelOf(block)}, so ${it} is live.`,
    LOWER: `The search from ${it} stopped at a lower rank, at ${labelOf(block)}. If that is garbage, a lower suspect will find out.`,
    FOUND_LIVE: `The search from ${it} stopped at ${labelOf(block)}, which another pass has just found live.`,
    SETTLED: `The search from ${it} is called off: it has been supported or freed meanwhile.`,
    GARBAGE: `The search from ${it} met no root, and the program touched nothing that it had seen: all of that is garbage.`,
    WAITING: `The search from ${it} waits ${awaited(step.state)}.`,
    DISTURBED: `What the search from ${it} had seen has changed, so it starts again.`,
  }[reason];
}

/** A search also waits for a node that has been excluded, until the others have dropped their backlinks to it. */
function awaited({nodes, blocked, lastExcluded}) {
  const matters = link => link.split('>').every(end => nodes.get(+end)?.condition !== 'excluded');
  const isAnySilent = [...blocked].some(matters) || [...nodes.values()].some(node => ['crashed', 'paused'].includes(node.condition));
  return lastExcluded && !isAnySilent ? `until all nodes have written off node ${lastExcluded}’s references` : 'for a node that does not answer';
}

/** What the searches on the step's node have just decided to keep. */
function keptIn(step) {
  const [before, after] = [step.before, step.state].map(state => state.nodes.get(step.node)?.tables ?? []);
  return after.flatMap(table => without(table.kept, before.find(old => old.pass === table.pass)?.kept));
}

function sentClauses(frames) {
  const tags = [...new Set(frames.map(frame => framesTag([frame], 3)))];
  return tags.map(tag => {
    const nodes = frames.filter(frame => framesTag([frame], 3) === tag).map(frame => frame.to);
    return `sends ${tag} to ${nodes.length > 1 ? 'nodes' : 'node'} ${listText(nodes)}`;
  });
}

function turnAside(step) {
  const [before, after] = [step.before, step.state].map(state => state.nodes.get(step.node));
  if (!after) return '';
  const garbageBefore = garbageCount(step.before) ?? Infinity;
  if (step.garbage > garbageBefore) {
    return `No root reaches ${plural(step.garbage, 'object')} now. The collector has yet to find that out.`;
  }
  if (before.tables !== after.tables && DATA.collector === 'backlink') {
    if (keptIn(step).length) return 'The search has stopped. On the way back each block falls in rank, to just above the one before.';
    return after.tables.length < before.tables.length ? '' : 'The search goes backward, from each block to what points to it, looking for a root or a lower rank.';
  }
  return '';
}

/** Clauses with the same verb are joined: "frees a, b and c". `isWanted` may pick some, by verb and by the block's id. */
function heapClauses(step, node, isWanted = () => true) {
  const name = id => nameDuring(step, node, id);
  const groups = new Map();
  const tellOf = ({id}) => (verb, what) => isWanted(verb, id) && groups.set(verb, [...groups.get(verb) ?? [], what]);
  const old = step.before.nodes.get(node).blocks;
  for (const block of step.state.nodes.get(node).blocks.values()) {
    if (block !== old.get(block.id)) describeChanges(tellOf(block), name, old.get(block.id), block);
  }
  step.freed.filter(block => block.node === node).forEach(block => tellOf(block)(removalVerb(block), name(block.id)));
  return [...groups].map(([verb, things]) => verb.split('@').join(listText(things, 4)));
}

function removalVerb(block) {
  if (block.forwarder) return 'deletes the forwarder @';
  if (block.proxy) return 'deletes the proxy @';
  return block.movedAway ? 'sees @ move away' : 'frees @';
}

function describeChanges(tell, name, old, block) {
  const it = name(block.id);
  // The contents, backlinks and rank come and go with an object that moves, so they are no news.
  if (old?.proxy !== false && block.arrival?.from) return tell(`takes in @, moved here from node ${block.arrival.from}`, it);
  if (old?.proxy === false && block.proxy) {
    return tell(`keeps only a ${block.forwarder ? 'forwarder' : 'proxy'} for @, moved to node ${block.home}`, labelOf(block.id));
  }
  if (!old) tell(block.proxy ? 'makes the proxy @' : 'allocates @', it);
  if (old?.proxy && block.home !== old.home) tell(`learns of the move of @ to node ${block.home}`, labelOf(block.id));
  if (block.weak && block.weak !== old?.weak) tell('points @', `${it} weakly at ${name(block.weak)}`);
  if (old?.weak && !block.weak) tell('clears the weak reference @', it);
  const was = old ?? {...block, slots: {}, names: [], holders: [], pins: block.pins, handles: block.handles};
  for (const slot of new Set([...Object.keys(was.slots), ...Object.keys(block.slots)])) {
    if (!block.slots[slot]) tell('clears @', `${it}.${slot}`);
    else if (block.slots[slot] !== was.slots[slot]) tell('points @', `${it}.${slot} at ${name(block.slots[slot])}`);
  }
  if (block.handles !== was.handles) tell(block.handles > was.handles ? 'takes a handle on @' : 'drops a handle on @', it);
  without(block.names, was.names).forEach(bound => tell('binds @', `“${bound}” to ${it}`));
  without(was.names, block.names).forEach(bound => tell('unbinds @', `“${bound}”`));
  without(block.holders, was.holders).forEach(node => tell('adds a remote backlink from @', `${it} to node ${node}`));
  without(was.holders, block.holders).forEach(node => tell('drops the remote backlink from @', `${it} to node ${node}`));
  if (block.pins !== was.pins) tell(block.pins > was.pins ? 'pins @' : 'unpins @', it);
  if (block.value !== was.value) tell('writes @', `${block.value ?? 0} to ${it}`);
  if (block.backpacks.length > was.backpacks.length) tell('gives @ a backpack for more backlinks', it);
  if (block.at !== was.at) tell('moves @ to another offset', it);
  if (block.suspect && !was.suspect) tell('makes @ a suspect', it);
  if (was.rank && block.rank && block.rank !== was.rank) tell(block.rank < was.rank ? 'lowers the rank of @' : 'raises the rank of @', it);
  if (old && block.note && block.note !== old.note) tell(`notes “${block.note.replaceAll('@', '＠')}” for @`, it);
  if (block.dying && !was.dying) tell('declares @ to be garbage', it);
}

function tableClauses(step) {
  const names = ids => listText(ids.map(id => nameDuring(step, step.node, id)), 4);
  const [before, after] = [step.before, step.state].map(state => state.nodes.get(step.node).tables);
  const whose = table => leaderOf(table) === step.node ? 'its pass' : `node ${leaderOf(table)}’s pass`;
  const clauses = before.filter(old => !after.some(table => table.pass === old.pass)).map(old => `ends ${whose(old)}`);
  const [said, says] = [step.before, step.state].map(state => state.nodes.get(step.node).notes);
  clauses.push(...without(says, said).map(note => `is now at “${note}”`));
  for (const table of after) {
    const old = before.find(other => other.pass === table.pass);
    if (!old) clauses.push(leaderOf(table) === step.node ? 'starts a pass to look for garbage' : `joins ${whose(table)}`);
    const popped = without(old?.stack, table.stack);
    const pushed = without(table.stack, old?.stack);
    const kept = without(table.kept, old?.kept);
    if (popped.length) clauses.push(`takes ${names(popped)} off the handle stack`);
    if (pushed.length) {
      clauses.push(popped.length && DATA.collector === 'backlink'
        ? `follows its backlinks to push ${names(pushed)}` : `pushes ${names(pushed)} on the handle stack`);
    }
    if (kept.length) clauses.push(`keeps ${names(kept)} for now`);
    if (popped.length && !pushed.length && !kept.length) clauses.push('finds nothing new to push');
  }
  return clauses;
}
