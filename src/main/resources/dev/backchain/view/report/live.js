// Starts the live page: polls the server, makes steps of what has changed, and sends the faults that the user chooses.

const POLL_MILLIS = 250;
const MAX_STEPS = 3000;
const TOKEN = new URLSearchParams(location.search).get('token');

async function call(method, path) {
  const response = await fetch(path, {method, headers: {Authorization: `Bearer ${TOKEN}`}});
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Compares each answer of the server with the one before, and adds the differences to a recording. */
class ChangeDetector {
  known = new Map();

  constructor(recording) {
    this.recording = recording;
  }

  take({micros, nodes}) {
    const tell = moment => this.recording.add({micros, line: 0, peers: [], ...moment});
    nodes.forEach(node => this.tellCondition(tell, node));
    let joins = false;
    for (const node of nodes.filter(each => each.totals)) {
      const known = this.known.get(node.node);
      if (known.text === JSON.stringify(node)) continue;
      const difference = this.difference(known, node);
      Object.assign(known, {text: JSON.stringify(node), look: node});
      tell({...node, ...difference, ...this.sums(), type: 'look', joins});
      joins ||= this.recording.last.micros === micros && this.recording.last.type === 'look';
    }
    // Links come last, so that the sentence describes the user's fault even if the same poll has other changes.
    this.tellLinks(tell, nodes.filter(node => node.totals));
  }

  tellCondition(tell, {node, life, condition}) {
    const known = this.known.get(node) ?? {life, condition: 'running'};
    this.known.set(node, known);
    const become = (next, fault) => {
      if (known.condition === next && fault !== 'restart') return;
      known.condition = next;
      tell({type: 'fault', fault, node, ...this.sums()});
    };
    if (condition !== 'running') {
      // A new life that does not answer is still starting. We know only that the old one has been excluded.
      if (condition === 'crashed' && life === known.life) become('crashed', 'crash'); else become('excluded', 'exclude');
    } else if (life !== known.life || known.condition !== 'running') {
      Object.assign(known, {life, look: undefined, text: ''});
      become('running', 'restart');
    }
  }

  /** A node does not say whether a link is held or cut. One that is blocked both predecessors is taken to be cut. */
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

  sums() {
    const counted = [...this.known].filter(([, known]) => known.look && known.condition !== 'excluded');
    const sum = (entries, i) => entries.reduce((total, [, known]) => total + known.look.totals[i], 0);
    return {totals: [0, 1, 2, 3].map(i => sum(counted, i)), elsewhere: sum(counted.filter(([node]) => !DATA.shown.includes(node)), 0)};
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

let connected = true;

function badgeView(viewer) {
  return ({step}) => {
    const [text, kind] = !connected ? ['✕ no connection', 'bad'] : step === viewer.recording.last ? ['● live', 'good'] : ['looking back: End returns', ''];
    fill(byId('verdict'), text).className = `badge ${kind}`;
  };
}

async function follow(viewer, follower) {
  let next = follower;
  const state = await call('GET', '/state').then(response => response.json()).catch(() => null);
  const following = viewer.step === viewer.recording.last;
  const seen = viewer.recording.last.state;
  if (state && viewer.recording.steps.length > MAX_STEPS && following) {
    viewer.recording = new Recording(DATA.shown);
    next = new ChangeDetector(viewer.recording);
  }
  if (state) next.take(state);
  if (connected !== Boolean(state) || seen !== viewer.recording.last.state) {
    connected = Boolean(state);
    viewer.show(following ? Infinity : viewer.step.index);
  }
  setTimeout(() => follow(viewer, next), connected ? POLL_MILLIS : 10 * POLL_MILLIS);
}

showFaultControls();
fill(byId('description'), 'To make something happen, run ', html('code', {}, DATA.shell), ' and type ',
  html('code', {}, '1: new a'), ', or play a scenario with ', html('code', {}, DATA.run), '. The nodes are polled four times a second, so single '
  + 'messages and short passes are not seen; ', html('code', {}, 'gc off'), ' keeps a dead cycle on the screen until ', html('code', {}, 'gc on'), '.');
if (DATA.shown.length < DATA.nodes) addNotice(`Only the first ${DATA.shown.length} nodes are drawn. The plots count all.`);
const recording = new Recording(DATA.shown);
follow(new Viewer(recording, 0, [badgeView]), new ChangeDetector(recording));
