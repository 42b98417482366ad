// Holds the present step and the chosen object, and tells each view when either changes.

class Viewer {
  static shownState;

  chosen = '';
  onJump = () => {};

  constructor(recording, index, moreViews = []) {
    this.recording = recording;
    this.step = recording.steps[index];
    showHeading();
    const places = [...recording.nodeLayouts.values()].reduce((sum, room) => sum + room.objects.owners.length + room.proxies.owners.length, 0);
    byId('backlinks').checked = places <= 24 && DATA.collector === 'backlink';
    byId('backlinks').parentElement.hidden = DATA.collector !== 'backlink';
    byId('script-panel').hidden = !DATA.script.length;
    byId('messages-panel').hidden = !recording.frames.size;
    this.views = [
      controlsView, presentingView, legendView, listingView, tablesView, inspectorView, graphView, diagramView, sequenceView, memoryView,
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
