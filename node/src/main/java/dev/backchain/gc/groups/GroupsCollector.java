package dev.backchain.gc.groups;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.TerminationDetector;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.groups.GroupMessage.Join;
import dev.backchain.gc.groups.GroupMessage.Kind;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Marks and sweeps within a group of nodes, and takes whatever other nodes hold for a root. So a group frees the cycles that lie
 * wholly inside it. The lowest node that answers leads a group, and forms it anew without a member that falls silent.
 */
final class GroupsCollector extends CycleCollector {
    /** Scanning this many master pointers costs about as much as marking one block. */
    private static final int REFS_PER_VISIT = 8;

    private final GroupSchedule schedule = new GroupSchedule();
    private final List<GroupMarking> markings = new ArrayList<>(0);
    private final LedGroups led;
    private IntSet silentPeers = IntSet.of();
    private long view;

    /** The life that this node has asked for a group, or 0. */
    private int askedLeader;

    private int askedLevel;

    GroupsCollector(CollectorContext context) {
        super(context);
        this.led = new LedGroups(context, this::terminationOf);
    }

    @Override
    public void created(int ref) {
        for (int i = 0; i < markings.size(); i++) {
            markings.get(i).created(ref);
        }
    }

    @Override
    public void gained(int ref) {
        for (int i = 0; heedsTouches && i < markings.size(); i++) {
            markings.get(i).gained(ref);
        }
    }

    @Override
    public void hurry() {
        if (!suspects.isEmpty() || schedule.wantsGroup()) {
            schedule.hurry();
        }
        super.hurry();
    }

    @Override
    public void receive(int from, RecordReader record) {
        switch (MessageKind.of(record, Kind.ALL)) {
            case REQUEST -> led.onRequest(from, Math.min(record.number(0), Levels.WHOLE));
            case JOIN -> onJoin(Join.read(record));
            case JOINED -> {
                led.onJoined(from, record.word(0));
                led.advance();
            }
            case GO ->
                ifMember(record.word(0), marking -> {
                    if (marking.onGo(from)) {
                        schedule.startOver();
                    }
                });
            case HARDEN -> ifMember(record.word(1), marking -> marking.onHarden(from, record.word(0)));
            case HARDENED -> ifMember(record.word(0), marking -> marking.termination.acknowledged(record));
            case STALLED -> led.onStalled(from, record.word(0), record.number(1));
            case CANCEL -> ifMember(record.word(0), this::leave);
            case SWEEP ->
                ifMember(record.word(0), marking -> {
                    context.answered(marking.leader());
                    marking.onSweep();
                    pacer.ended(record.word(1) + blocks.refLimit() / REFS_PER_VISIT);
                });
        }
    }

    @Override
    public void peersChanged() {
        IntSet silent = new IntOpenHashSet(
                IntStream.of(context.peers()).filter(context::isSilent).toArray());
        if (view != context.view() || !silent.containsAll(silentPeers)) {
            schedule.startOver();
        }
        view = context.view();
        silentPeers = silent;
        if (askedLeader != 0 && !answers(askedLeader)) {
            withdrawRequest();
            schedule.startOver();
        }
        List.copyOf(markings).forEach(this::checkMembers);
    }

    @Override
    public long tableEntries() {
        return (long) markings.size() + led.size();
    }

    @Override
    public List<String> state() {
        return markings.stream().map(GroupMarking::describe).toList();
    }

    @Override
    public String stateOf(int ref) {
        return markings.stream().map(marking -> marking.colorOf(ref)).collect(Collectors.joining(", "));
    }

    /** While a large group is at work, a new loss may still get a smaller one. */
    @Override
    protected boolean wantsCollection() {
        return askedLeader == 0
                && (markings.isEmpty()
                        ? !suspects.isEmpty() || schedule.wantsGroup()
                        : !suspects.isEmpty() && lowestOpenLevel() > 0);
    }

    @Override
    protected void startCollection() {
        takeSuspects();
        if (!schedule.wantsGroup()) {
            return;
        }
        int level = Levels.highestEqual(context, schedule.nextLevel());
        if (level < lowestOpenLevel()) {
            schedule.cover(level);
            askedLevel = level;
            askedLeader = Levels.members(context, level).getInt(0);
            context.ask(askedLeader, Kind.REQUEST, level);
        }
    }

    @Override
    protected boolean hasWork() {
        for (int i = 0; i < markings.size(); i++) {
            if (markings.get(i).hasWork()) {
                return true;
            }
        }
        return false;
    }

    @Override
    protected boolean work(int budget) {
        if (!hasWork()) {
            return false;
        }
        markings.forEach(marking -> marking.step(Math.max(1, budget / markings.size())));
        markings.removeIf(GroupMarking::isOver);
        led.advance();
        return true;
    }

    private void takeSuspects() {
        if (!suspects.takeAll().isEmpty()) {
            schedule.startOver();
        }
    }

    private void onJoin(Join join) {
        schedule.setLeftOut(false);

        if (askedLeader != 0 && join.level() >= askedLevel) {
            withdrawRequest();
        }
        GroupMarking marking = new GroupMarking(this, context, join);
        if (join.isComplete(context)) {
            takeSuspects();
            marking.sparesRequest = schedule.cover(join.level());
        }
        markings.add(marking);
        context.ask(marking.leader(), Kind.JOINED, join.group());
        checkMembers(marking);
    }

    /** A node whose leader is silent would wait for ever, so it leaves, and turns to the next leader. */
    private void checkMembers(GroupMarking marking) {
        marking.reportStall();
        if (!marking.isDecided() && !answers(marking.leader())) {
            leave(marking);
            schedule.startOver();
        }
    }

    private void leave(GroupMarking marking) {
        context.answered(marking.leader());
        markings.remove(marking);
        schedule.setLeftOut(true);
        if (marking.sparesRequest) {
            schedule.startOver();
        }
    }

    private void withdrawRequest() {
        context.answered(askedLeader);
        askedLeader = 0;
    }

    private int lowestOpenLevel() {
        return markings.stream().mapToInt(marking -> marking.join.level()).min().orElse(Integer.MAX_VALUE);
    }

    private void ifMember(long group, Consumer<GroupMarking> action) {
        for (GroupMarking marking : markings) {
            if (marking.join.group() == group && !marking.isDecided()) {
                action.accept(marking);
                return;
            }
        }
    }

    private boolean answers(int life) {
        return !context.isSilent(life) && !context.isExcluded(life);
    }

    private Optional<TerminationDetector> terminationOf(long group) {
        return markings.stream()
                .filter(marking -> marking.join.group() == group)
                .findFirst()
                .map(marking -> marking.termination);
    }
}
