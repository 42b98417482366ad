// Holds the present step and the chosen object, and tells each view when either changes.

class Viewer {
  static shownState;

  onJump = () => {};

  constructor(recording, index, chosen, moreViews) {
    this.recording = recording;
    this.step = recording.steps[index];
    this.chosen = chosen;
    showHeading();
    const places = [...this.step.state.nodes.values()].reduce((sum, {places: {objects, proxies}}) => sum + objects.owners.length + proxies.owners.length, 0);
    byId('backlinks').checked = places <= 24 && DATA.collector === 'backlink';
    byId('backlinks').parentElement.hidden = DATA.collector !== 'backlink';
    byId('script-panel').hidden = !DATA.script.length;
    byId('messages-panel').hidden = !recording.frames.size;
    // The picture takes the room that the text leaves, so it comes after presentingView has fitted that.
    this.views = [
      controlsView, legendView, tablesView, presentingView, listingView, inspectorView, graphView, diagramView, sequenceView, memoryView,
      plotsView, ...moreViews,
    ].map(make => make(this));
    this.refresh();
  }

  /** Goes to the step that the user asks for, and stops any playing. */
  go(index) {
    this.onJump();
    this.show(index);
  }

  show(index) {
    this.step = this.recording.steps[Math.max(0, Math.min(index, this.recording.last.index))];
    this.refresh();
  }

  /** Goes to a step and chooses an object, as a link does. */
  open(index, id) {
    this.chosen = id;
    this.go(index);
  }

  choose(id) {
    this.chosen = id;
    this.refresh();
  }

  refresh() {
    Viewer.shownState = this.step.state;
    const view = {step: this.step, predecessors: reach(this.step.state), chosen: this.chosen};
    this.views.forEach(update => update(view));
  }
}
