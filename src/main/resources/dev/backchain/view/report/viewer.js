// Holds the present step and the chosen object, and tells each view when either changes.

class Viewer {
  chosen = '';
  onJump = () => {};

  constructor(story, index, moreViews = []) {
    this.story = story;
    this.step = story.steps[index];
    showHeading();
    showLegend(DATA.live || story.steps.some(step => !isWhole(step.state)));
    const places = [...story.rooms.values()].reduce((sum, room) => sum + room.objects.owners.length + room.proxies.owners.length, 0);
    byId('backlinks').checked = places <= 24 && DATA.collector === 'backlink';
    byId('backlinks').parentElement.hidden = DATA.collector !== 'backlink';
    byId('script-panel').hidden = !DATA.script.length;
    byId('messages-panel').hidden = !story.frames.size;
    this.views = [
      controlsView, presentingView, listingView, tablesView, inspectorView, graphView, diagramView, sequenceView, memoryView, plotsView,
      ...moreViews,
    ].map(make => make(this));
    this.refresh();
  }

  /** Goes where the reader asks, which ends any playing. */
  go(index) {
    this.onJump();
    this.show(index);
  }

  show(index) {
    this.step = this.story.steps[Math.max(0, Math.min(index, this.story.last.index))];
    this.refresh();
  }

  choose(id) {
    this.chosen = id;
    this.refresh();
  }

  refresh() {
    const view = {step: this.step, ways: reach(this.step.state), chosen: this.chosen};
    this.views.forEach(update => update(view));
  }
}
