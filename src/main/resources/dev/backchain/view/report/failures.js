// @ts-check
// Finds the step at which each failure of a run went wrong. That may be long before anybody noticed.

/* exported locateFailures */

/**
 * A failure as it was recorded, at the step where it was noticed. Only the checker's have a kind and objects.
 * @typedef {{text: string, step: number, kind?: string, objects?: string[]}} NoticedFailure
 */

/**
 * @typedef {object} FailedRun
 * @property {NoticedFailure[]} noticed
 * @property {{finishes?: {suspect: string}[]}[]} steps
 * @property {Map<string, {born: number, freed?: number}>} fates
 * @property {(step: number, id: string) => boolean} isDead whether the program can no longer reach an object
 * @property {(step: number, id: string) => boolean} changes whether a step changes an object, or a proxy for it
 */

/**
 * `lead` says how the step bears on the failure, and `object` is the one to look at, or empty.
 * @typedef {{text: string, step: number, lead: string, object: string}} LocatedFailure
 */

/**
 * Garbage that stays went wrong where the collector last gave up on it, or else where it died.
 * @param {FailedRun} run
 * @param {string[]} objects
 * @param {number} noticedAt
 * @returns {{step: number, lead: string} | undefined}
 */
function whereGarbageWasLeft(run, objects, noticedAt) {
  const born = run.fates.get(objects[0])?.born;
  if (born === undefined || !run.isDead(noticedAt, objects[0])) return undefined;
  let step = noticedAt;
  for (; step > born && run.isDead(step - 1, objects[0]); step--) {
    if (run.steps[step].finishes?.some(finish => objects.includes(finish.suspect))) {
      return {step, lead: 'This is the last search from garbage that stays'};
    }
  }
  return {step, lead: 'This makes garbage that stays'};
}

/**
 * An object that is left in a wrong state, such as with a root that it should not have, got there when it last changed.
 * @param {FailedRun} run
 * @param {string} id
 * @param {number} noticedAt
 * @returns {{step: number, lead: string} | undefined}
 */
function lastChange(run, id, noticedAt) {
  for (let step = noticedAt; step > 0; step--) {
    if (run.changes(step, id)) return {step, lead: 'This is the object’s last change'};
  }
  return undefined;
}

/**
 * @param {FailedRun} run
 * @param {NoticedFailure} failure
 * @returns {{step: number, lead: string}}
 */
function whereItWentWrong(run, {step, kind, objects = []}) {
  const freed = run.fates.get(objects[0])?.freed ?? Infinity;
  if (kind === 'PREMATURE_FREE' && freed < step) return {step: freed, lead: 'This free comes too early'};
  const noticed = {step, lead: 'This goes wrong'};
  if (kind === 'INVARIANT') {
    const searched = run.steps.map(each => each.finishes?.some(finish => finish.suspect === objects[0])).lastIndexOf(true);
    return searched >= 0 ? {step: searched, lead: 'This is the last search from the object'} : lastChange(run, objects[0], step) ?? noticed;
  }
  if (kind !== 'GARBAGE_LEFT' && kind !== 'OVERDUE') return noticed;
  return whereGarbageWasLeft(run, objects, step) ?? lastChange(run, objects[0], step) ?? noticed;
}

/**
 * Gives each failure of the result its step, the earliest first. One that was not recorded gets the last step.
 * @param {string[]} texts
 * @param {FailedRun} run
 * @returns {LocatedFailure[]}
 */
function locateFailures(texts, run) {
  const unmatched = [...run.noticed];
  return texts.map(text => {
    // The result puts a source in front of the recorded text, and both may have been shortened.
    const at = unmatched.findIndex(failure => text.includes(failure.text.slice(0, 400)));
    if (at < 0) return {text, step: run.steps.length - 1, lead: 'The run has failed', object: ''};
    const [failure] = unmatched.splice(at, 1);
    return {text, ...whereItWentWrong(run, failure), object: failure.objects?.[0] ?? ''};
  }).sort((a, b) => a.step - b.step);
}
