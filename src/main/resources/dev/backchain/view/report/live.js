// Starts the live page: polls the server, makes steps of what has changed, and sends the faults that the user chooses.

const POLL_MILLIS = 250;
const MAX_STEPS = 3000;
const TOKEN = new URLSearchParams(location.search).get('token');

const CONNECTIONS = {
  lost: {badge: '✕ no connection', why: 'The cluster does not answer; it may be down. This is its last known state.'},
  refused: {
    badge: '✕ old address',
    why: 'The token in this address is no longer valid, because the cluster has been started again. Open the address that “backchain up --ui” printed last.',
  },
};

/** Throws an error that has the answer's text and status, if there was an answer. */
async function call(method, path) {
  const response = await fetch(path, {method, headers: {Authorization: `Bearer ${TOKEN}`}});
  if (!response.ok) throw Object.assign(new Error(await response.text()), {status: response.status});
  return response;
}

/** Compares each answer of the server with the one before, and adds the differences to a recording. */
class ChangeDetector {
  known = new Map();

  constructor(recording) {
    this.recording = recording;
  }

  take({micros, nodes}) {
    const sum = (some, i) => some.reduce((total, node) => total + node.totals[i], 0);
    const sums = {totals: [0, 1, 2, 3].map(i => sum(nodes, i)), elsewhere: sum(nodes.filter(({node}) => !DATA.shown.includes(node)), 0)};
    const tell = moment => this.recording.add({micros, line: 0, peers: [], ...moment, ...sums});
    // The first answer is how things stand, not what has just happened.
    this.recording.opening = !this.known.size;
    if (this.recording.opening) this.recording.last.micros = micros;
    nodes.forEach(node => this.tellCondition(tell, node));
    let joins = false;
    for (const node of nodes.filter(each => each.put || !DATA.shown.includes(each.node))) {
      const known = this.known.get(node.node);
      if (known.text === JSON.stringify(node)) continue;
      const difference = this.difference(known, node);
      Object.assign(known, {text: JSON.stringify(node), look: node});
      tell({...node, ...difference, type: 'look', joins});
      joins ||= this.recording.last.micros === micros && this.recording.last.type === 'look';
    }
    // These come last, so that the sentence describes what the user did even if the same poll has other changes.
    const answering = nodes.filter(node => node.blocked);
    this.tellSearches(tell, answering);
    this.tellLinks(tell, answering);
  }

  tellCondition(tell, {node, life, condition}) {
    const known = this.known.get(node) ?? {life, condition: 'running'};
    this.known.set(node, known);
    const become = (next, fault) => {
      if (known.condition === next && fault !== 'restart') return;
      known.condition = next;
      tell({type: 'fault', fault, node});
    };
    // A new life that has no connection is still starting. We know only that the old one has been excluded.
    if (condition === 'excluded' || (condition === 'crashed' && life !== known.life)) return become('excluded', 'exclude');
    if (life !== known.life) {
      Object.assign(known, {life, look: undefined, text: ''});
      become('running', 'restart');
    }
    if (known.condition === 'crashed' && condition !== 'crashed') become('running', 'answer');
    become(condition, {crashed: 'crash', silent: 'silence', paused: 'pause', running: known.condition === 'paused' ? 'unpause' : 'answer'}[condition]);
  }

  /** A client switches the nodes one by one, so only the first and the last of them make a step. */
  tellSearches(tell, nodes) {
    const isOff = nodes.some(node => node.gcOff);
    if (nodes.length && isOff !== this.recording.last.state.gcOff) tell({type: 'fault', fault: isOff ? 'gc off' : 'gc on'});
  }

  /** A node does not say whether a link is held or cut. One that is blocked both ways is taken to be cut. */
  tellLinks(tell, nodes) {
    const before = node => [...this.recording.last.state.blocked].filter(key => nodeOf(key) === node).map(key => +key.split('>')[1]);
    if (nodes.length && this.recording.last.state.blocked.size && nodes.every(node => !node.blocked.length)) tell({type: 'fault', fault: 'heal'});
    for (const {node, blocked} of nodes) {
      const [added, removed] = [without(blocked, before(node)), without(before(node), blocked)];
      const mutual = added.every(peer => nodes.find(other => other.node === peer)?.blocked.includes(node) ?? true);
      if (added.length) tell({type: 'fault', fault: mutual ? 'cut' : 'hold', node, peers: added});
      if (removed.length) tell({type: 'fault', fault: 'resume', node, peers: removed});
    }
  }

  difference({look}, {put = [], fill: partial, tables = [], notes = []}) {
    const old = new Map((look?.put ?? []).map(block => [block.id, JSON.stringify(block)]));
    const gone = without([...old.keys()], put.map(block => block.id));
    return {
      put: put.filter(block => old.get(block.id) !== JSON.stringify(block)),
      [partial?.length ? 'hidden' : 'freed']: gone.length ? gone : undefined,
      tables: JSON.stringify(tables) === JSON.stringify(look?.tables ?? []) ? undefined : tables,
      notes: JSON.stringify(notes) === JSON.stringify(look?.notes ?? []) ? undefined : notes,
    };
  }
}

function showFaultControls() {
  const numbers = Array.from({length: DATA.nodes}, (unused, i) => i + 1);
  const outcome = html('span', {id: 'outcome', role: 'status'});
  const button = (id, name, title, query = () => '') => html('button', {id, title, click: async () => {
    fill(outcome, `${name}…`);
    fill(outcome, await call('POST', `/${id}${query()}`).then(() => '', error => error.message));
  }}, name);
  const sides = numbers.map(node => html('input', {type: 'checkbox', value: node, checked: node === DATA.nodes && ''}));
  const victim = html('select', {id: 'victim', 'aria-label': 'Node'}, numbers.map(node => html('option', {value: node}, `node ${node}`)));
  const ofVictim = () => `?node=${victim.value}`;
  fill(byId('faults'),
    html('span', {role: 'group', 'aria-label': 'Links'}, html('b', {}, 'Cut off'), sides.map(side => html('label', {}, side, side.value)),
      button('partition', 'Partition', 'Cut the ticked nodes off from the rest', () => `?nodes=${sides.filter(side => side.checked).map(side => side.value)}`),
      button('heal', 'Heal', 'End every partition and hold')),
    html('span', {role: 'group', 'aria-label': 'Nodes'}, victim,
      button('crash', 'Crash', 'Kill its process; the others see only silence', ofVictim),
      button('exclude', 'Exclude', 'Declare it gone for good; its objects are lost', ofVictim),
      button('restart', 'Restart', 'Start it again, empty', ofVictim)),
    outcome).hidden = false;
}

/** One of CONNECTIONS, or undefined while all is well. */
let trouble;

function statusView(viewer) {
  const notice = html('p', {id: 'trouble', class: 'notice bad', role: 'alert'});
  byId('notices').append(notice);
  return ({step}) => {
    const [text, kind] = trouble ? [trouble.badge, 'bad'] : step === viewer.recording.last ? ['● live', 'good'] : ['looking back: End returns', ''];
    fill(byId('verdict'), text).className = `badge ${kind}`;
    fill(notice, trouble?.why).hidden = !trouble;
    byId('faults').querySelectorAll('button, input, select').forEach(control => control.disabled = Boolean(trouble));
    byId('gc-off').hidden = !step.state.gcOff;
  };
}

async function follow(viewer, follower) {
  let next = follower;
  const shown = () => [trouble, viewer.recording.last.state, Object.keys(DATA.labels).length];
  const seen = shown();
  let state;
  try {
    state = await (await call('GET', '/state')).json();
    trouble = undefined;
  } catch (error) {
    trouble = error.status === 401 ? CONNECTIONS.refused : CONNECTIONS.lost;
  }
  const following = viewer.step === viewer.recording.last;
  if (state && viewer.recording.steps.length > MAX_STEPS && following) {
    viewer.recording = new Recording(DATA.shown);
    next = new ChangeDetector(viewer.recording);
    DATA.labels = {};
  }
  if (state) {
    Object.assign(DATA.labels, state.labels);
    next.take(state);
  }
  if (shown().some((now, i) => now !== seen[i])) viewer.show(following ? Infinity : viewer.step.index);
  // A refused token never becomes valid again.
  if (trouble !== CONNECTIONS.refused) setTimeout(() => follow(viewer, next), trouble ? 4 * POLL_MILLIS : POLL_MILLIS);
}

showFaultControls();
fill(byId('description'), 'To make something happen, run ', html('code', {}, DATA.shell), ' and type ',
  html('code', {}, '1: new a'), ', or play a scenario with ', html('code', {}, DATA.run), '. The nodes are polled four times a second, so single '
  + 'messages and short passes are not seen; ', html('code', {}, 'gc off'), ' keeps a dead cycle on the screen until ', html('code', {}, 'gc on'), '.');
if (DATA.shown.length < DATA.nodes) addNotice(`Only the first ${DATA.shown.length} nodes are drawn. The plots count all.`);
const recording = new Recording(DATA.shown);
follow(new Viewer(recording, 0, '', [statusView]), new ChangeDetector(recording));
