// What each kind of message says, and which family it is drawn in.

const labelOf = id => Object.hasOwn(DATA.labels, id) ? DATA.labels[id] : id;

/** The name of an object on a node, by default at the step that is shown. It ends in a prime if the node has only a proxy for it. */
function nameOn(node, id, state = Viewer.shownState) {
  const proxy = state.nodes.get(node)?.blocks.get(id)?.proxy ?? homeIn(state, id) !== node;
  return labelOf(id) + (proxy ? '′' : '');
}

/** The same during a step, in which the block may have come or gone. */
const nameDuring = (step, node, id) => nameOn(node, id, step.state.nodes.get(node)?.blocks.has(id) ? step.state : step.before);

const FAMILIES = {
  program: {colour: COLOUR.grey, dash: '2 3', name: 'the program’s'},
  references: {colour: COLOUR.blue, dash: '7 3', name: 'keeping track of references'},
  search: {colour: COLOUR.search, dash: '', name: 'finding garbage'},
};

/** The collector's family comes first, so that its message names take precedence over the built-in ones. */
const familyOf = kind => Object.keys(DATA.sayings).find(family => Object.hasOwn(DATA.sayings[family], kind)) ?? 'search';

const frameFamily = frame => familyOf(objectMessagesFirst([frame])[0]?.[0]);

const messageTag = ([kind, id]) => id ? `${kind} ${shorten(labelOf(id), 12)}` : kind;

/** In each saying, @ stands for the object that the message names. */
const messageSaying = ([kind, id]) => DATA.sayings[familyOf(kind)][kind]?.split('@').join(id ? labelOf(id) : 'the blocks that you have not yet examined');

/** The frames' messages, with those that name an object before the routine ones. */
const objectMessagesFirst = frames => frames.flatMap(frame => frame.messages).sort((a, b) => !a[1] - !b[1]);

function framesTag(frames, most = 2) {
  const tags = objectMessagesFirst(frames).slice(0, most).map(messageTag);
  const more = frames.reduce((sum, frame) => sum + frame.count, 0) - tags.length;
  return tags.join(', ') + (more > 0 ? ` +${more}` : '');
}
