// What each kind of message says, and which family it is drawn in.

const labelOf = id => Object.hasOwn(DATA.labels, id) ? DATA.labels[id] : id;

/** What a node calls an object: with a prime if all that it has is a proxy. */
const nameOn = (node, id) => labelOf(id) + (homeOf(id) === node ? '' : '′');

const FAMILIES = {
  program: {colour: COLOUR.grey, dash: '2 3', name: 'the program’s'},
  references: {colour: COLOUR.blue, dash: '7 3', name: 'keeping track of references'},
  search: {colour: COLOUR.search, dash: '', name: 'finding garbage'},
};

// In each saying, @ stands for the object that the message names.
const SAYINGS = {
  program: {
    TRANSFER: 'Here is a reference to @.',
    LOAD: 'Read from @ for me.',
    STORE: 'Write to @ for me.',
    COMPARE: 'Write to @ for me, if it still holds what I expect.',
    ADD: 'Add to a word of @ for me.',
    READ_BYTES: 'Read bytes from @ for me.',
    WRITE_BYTES: 'Write bytes to @ for me.',
    BIND: 'Give @ this name.',
    FETCH: 'Send me the object with this name.',
    ANSWER: 'Here is the result.',
    INVALIDATE: 'Your copy of @ is out of date.',
    INVALIDATED: 'I have dropped my copy of @.',
    SURVEY: 'What is the latest that you know of this name?',
    RETIRE: 'This is the latest binding of this name; forget older ones.',
    SURVEYED: 'This is what I know of that name.',
  },
  references: {
    REGISTER: 'I now have a proxy for @.',
    REGISTERED: 'I have noted your proxy for @.',
    ADOPT: 'I now have a proxy for @, so you can unpin it.',
    UNPIN: 'The reference is safe with me, so you can unpin it.',
    RELEASE: 'I no longer have a proxy for @.',
    INCREMENT: 'I have copied a reference to @: count one more.',
    DECREMENT: 'I no longer refer to @: take my copies off its count.',
    REPAY: 'Here is weight of @ back.',
    RENEW: 'I am still here: renew my lease.',
    LAPSED: 'Your lease has run out: register your proxies again.',
    RESTORE: 'I still have a proxy for @.',
    WORD: 'All that I had from the excluded nodes is registered.',
    PART: 'A part of a record that is too long for one frame.',
    HURRY: 'My heap is full: collect now.',
    HURRIED: 'I have collected what I can.',
  },
  search: {
    SEARCH: 'Does a root, or a lower rank, reach your proxy for @?',
    SEARCHED: 'This is how far I got, and whom to ask next.',
    LIVE: 'My proxy for @ is live for now, and this is its rank.',
    RISEN: 'My proxy for @ has risen in rank.',
    POLL: 'Has the program touched anything in your table?',
    POLLED: 'This is whether the program has touched anything in my table.',
    VERDICT: 'The pass met no root: all that is in your table is garbage.',
    END: 'The pass is over: drop your table, and keep everything.',
    WATCH: 'The pass is waiting: tell me if anything in your table loses a reference.',
    CHANGED: 'What the pass has seen here has changed: start it again.',
  },
};

/** The kinds that the collector in use has named. */
const ownSaying = kind => Object.hasOwn(DATA.sayings, kind) ? DATA.sayings[kind] : undefined;

const familyOf = kind => ownSaying(kind) ? 'search' : Object.keys(SAYINGS).find(family => kind in SAYINGS[family]) ?? 'search';

const frameFamily = frame => familyOf(chiefFirst([frame])[0]?.[0]);

const messageTag = ([kind, id]) => id ? `${kind} ${shorten(labelOf(id), 12)}` : kind;

const messageSaying = ([kind, id]) => (ownSaying(kind) ?? SAYINGS[familyOf(kind)][kind])?.split('@').join(id ? labelOf(id) : 'the blocks that you have not yet examined');

/** The frames' messages, with those that name an object before the routine ones. */
const chiefFirst = frames => frames.flatMap(frame => frame.messages).sort((a, b) => !a[1] - !b[1]);

function framesTag(frames, most = 2) {
  const tags = chiefFirst(frames).slice(0, most).map(messageTag);
  const more = frames.reduce((sum, frame) => sum + frame.count, 0) - tags.length;
  return tags.join(', ') + (more > 0 ? ` +${more}` : '');
}
