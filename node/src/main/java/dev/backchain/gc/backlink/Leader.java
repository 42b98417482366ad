package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.End;
import dev.backchain.gc.backlink.SearchMessage.Poll;
import dev.backchain.gc.backlink.SearchMessage.Polled;
import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.gc.backlink.SearchMessage.Verdict;
import dev.backchain.gc.backlink.SearchMessage.Watch;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.wire.Finish.Reason;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;

/**
 * Steers a pass from the node that started it. It asks the questions that the answers bring. When none is left it polls
 * the nodes that were reached, and if none has seen a touch, all that the pass has entered is garbage. Subclasses
 * decide how fast to ask, and when to give up.
 */
abstract sealed class Leader permits SuspectLeader, JointLeader, TracedLeader {
    static final int MIN_VISIT_LIMIT = 2;

    private static final int LONG_PASS_VISITS = 256;

    /**
     * A leader is stalled while it can only wait for a node that does not answer. It then counts for no
     * {@link PassLimit}.
     */
    private enum State {
        ASKING,
        ASKING_STALLED,
        POLLING,
        POLLING_STALLED,
        /** The garbage is proved, and the verdict waits until the weak links to it are cleared. */
        CLEARING,
        ENDED;

        boolean isActive() {
            return this == ASKING || this == POLLING;
        }

        boolean isPolling() {
            return this == POLLING || this == POLLING_STALLED;
        }

        boolean mayBecome(State next) {
            return switch (this) {
                case ASKING -> next != POLLING_STALLED;
                case ASKING_STALLED -> next != POLLING;
                case POLLING, POLLING_STALLED -> next.isPolling() || next == CLEARING || next == ENDED;
                case CLEARING -> next == ENDED;
                case ENDED -> false;
            };
        }
    }

    /** The strongest sign of life that any answer has reported. */
    private enum Finding {
        NOTHING,
        TOUCHED,
        STOPPED
    }

    /** Whether a question was asked while another was open. Questions that do not overlap save some messages. */
    private enum Overlap {
        NEVER,
        EARLIER,
        LAST_QUESTION
    }

    protected final LocalPass pass;
    protected final BacklinkContext context;
    protected final PendingQuestions pending = new PendingQuestions();
    protected final ReachedNodes reached = new ReachedNodes();

    private final PeerLinks links;

    /** The questions of one turn, by life. Those for one node go in one message. */
    private final Int2ObjectMap<List<Question>> unsent = new Int2ObjectLinkedOpenHashMap<>(1);

    private State state = State.ASKING;
    private Finding finding = Finding.NOTHING;
    private Overlap overlap = Overlap.NEVER;
    private boolean mustRestart;

    /** The lives that have frozen weak links when they were polled. */
    private final IntList frozenLives = new IntArrayList(0);

    private boolean lastAnswerHadWeakLinks;

    /**
     * Questions, or polls, without an answer. Those that are overdue are still awaited, but hold up no other question.
     */
    private int unanswered;

    private int overdue;
    private int questionsSent;
    private long visits;
    private int lastAnswerer;
    private long lastAnswerNanos;
    private int timeoutChecks;
    private int extraPassesAllowed;

    /** The last node that is known to have dropped its table when the renumbering left it. */
    private int droppedItsTable;

    Leader(LocalPass pass) {
        this.pass = pass;
        this.context = pass.context();
        this.links = context.links();
        this.lastAnswerNanos = context.node().nowNanos();
    }

    /** Does what the answers so far call for. Returns how much of the budget it used. */
    abstract int advance(int budget);

    abstract boolean mayAsk();

    /** How many visits the next question allows. */
    protected abstract long visitLimit();

    /** The pass is over. {@code suspect} is 0 if it has been freed. */
    protected abstract void onEnded(int suspect, Reason reason, long stoppedAtId);

    /** Lets a subclass learn more from an answer. */
    protected void learnFrom(Searched answer) {}

    /** No answer has come for the time that makes a peer silent. */
    protected void onTimeout() {
        requireRestart();
    }

    /** A forwarder sends no answer, so its visits can only be estimated. */
    void onForwardedBy(int life) {
        addReached(life);
        visits += MIN_VISIT_LIMIT;
    }

    final void start(int suspect) {
        pass.setLeader(this);
        context.passLimit().onActive();
        ask(Question.resume(links.self(), 0));
        pass.search().startAtSuspect(suspect);
    }

    final void onRemoteAnswer(int from, Searched answer) {
        if (isPolling() || isClearing()) {
            requireRestart();
            throw new ProtocolException("an answer came when its pass had no question open");
        }
        answer.forwarders()
                .forEach((int life) -> onForwardedBy(links.membership().learn(life)));
        answer.questions().forEach(question -> links.membership().learn(question.life()));
        addReached(from);
        onAnswer(from, answer);
    }

    final void onAnswer(int from, Searched answer) {
        answer.questions().forEach(pending::add);
        visits += answer.visits();
        lastAnswerHadWeakLinks = answer.weak();
        learnFrom(answer);
        Finding news = answer.stopped() ? Finding.STOPPED : answer.touched() ? Finding.TOUCHED : Finding.NOTHING;
        countAnswers(from, answer.questionsAnswered(), news);
    }

    /** A LIVE message stands for this node's answer, and the node has dropped its table. */
    final void onAnsweredByLive(int from) {
        droppedItsTable = from;
        countAnswers(from, 1, Finding.STOPPED);
    }

    final boolean isClearing() {
        return state == State.CLEARING;
    }

    final void onPolled(int from, Polled answer) {
        if (isPolling()) {
            if (answer.hasFrozen()) {
                frozenLives.add(from);
            }
            countAnswers(from, 1, answer.touched() ? Finding.TOUCHED : Finding.NOTHING);
        }
    }

    final void onChanged(int from) {
        addReached(from);
        requireRestart();
    }

    /** The renumbering has arrived at the suspect, which is therefore live for now. */
    final void onRenumbered(boolean fromRoot, long stoppedAtId, int tablesDropped) {
        if (!hasStopped() || tablesDropped != reached.size() || overlap != Overlap.NEVER) {
            tellReachedNodes(false);
        }
        close(fromRoot ? Reason.ROOT : context.hints().stopReason(), stoppedAtId);
    }

    final void onClosed() {
        moveTo(State.ENDED);
    }

    final void retryDeferredQuestions() {
        pending.retryDeferred();
        pass.wake();
    }

    final void checkTimeout() {
        if (timeoutChecks++ > 0 && state.isActive() && extraPassesAllowed == 0) {
            extraPassesAllowed = context.passLimit().onSlow(visits > LONG_PASS_VISITS);
        }
        long nowNanos = context.node().nowNanos();
        if (state.isActive() && nowNanos - lastAnswerNanos >= context.node().silenceNanos()) {
            overdue = unanswered;
            lastAnswerNanos = nowNanos;
            onTimeout();
            pass.wake();
        }
    }

    /** Ends the pass without a verdict. */
    final void end(Reason reason) {
        assert reason != Reason.GARBAGE;
        tellReachedNodes(false);
        close(reason, 0);
    }

    protected final long visits() {
        return visits;
    }

    protected final int questionsSent() {
        return questionsSent;
    }

    protected final int unanswered() {
        return unanswered;
    }

    protected final int unansweredInTime() {
        return unanswered - overdue;
    }

    protected final boolean isPolling() {
        return state.isPolling();
    }

    protected final boolean isStalled() {
        return !state.isActive();
    }

    protected final boolean hasStopped() {
        return finding == Finding.STOPPED;
    }

    protected final boolean hasSignOfLife() {
        return finding != Finding.NOTHING || pass.isTouched();
    }

    protected final boolean mustRestart() {
        return mustRestart;
    }

    protected final void requireRestart() {
        mustRestart = true;
    }

    /** Deferred questions do not count. */
    protected final boolean isOutOfQuestions() {
        return unanswered == 0 && pending.isEmpty();
    }

    /** The block that the pass started from, or 0 once that is freed. */
    protected final int suspect() {
        return pass.table().isEmpty() ? 0 : context.tables().ref(pass.table().first());
    }

    /** Returns how much of the budget it used. */
    protected final int askPending(int budget) {
        int used = 0;
        int visitLimit = 0;
        for (; used < budget && mayAsk(); used++) {
            Question question = pending.take();
            if (!links.isSilent(question.life()) && !links.membership().isExcluded(question.life())) {
                visitLimit = ask(question);
            } else if (context.node().keeps(BacklinkPlan.SILENCE)) {
                // An excluded node's backlinks count until the barrier drops them, and that loss restarts this pass.
                pending.defer(question);
            }
        }
        for (List<Question> questions : unsent.values()) {
            addReached(questions.get(0).life());
            pass.sendSearch(questions, visitLimit, IntList.of());
            resume();
        }
        unsent.clear();
        return used;
    }

    /**
     * Waits with no deadline. A loss may cut the suspect off from what the pass waits for, so all nodes watch for one.
     */
    protected final void stall() {
        moveTo(isPolling() ? State.POLLING_STALLED : State.ASKING_STALLED);
        reached.forEachNew(life -> links.send(life, new Watch(pass.id())));
        pass.watchForLoss();
    }

    /** Polls, or gives the verdict if the poll is over or needless. */
    protected final void conclude() {
        assert isOutOfQuestions() && !hasStopped() && !mustRestart;
        if (hasSignOfLife()) {
            end(Reason.DISTURBED);
        } else if (isPolling() || !poll()) {
            assert !pending.hasDeferred() : "a holder that cannot be asked may have a root";
            if (pass.freeze() || !frozenLives.isEmpty()) {
                moveTo(State.CLEARING);
                context.node().weakGuard().clear(pass.id(), frozenLives.toIntArray(), this::giveVerdict);
            } else {
                giveVerdict();
            }
        }
    }

    private void giveVerdict() {
        context.cleanup().condemn(suspect());
        tellReachedNodes(true);
        close(Reason.GARBAGE, 0);
    }

    /** Returns the visit limit that it gave the question. */
    private int ask(Question question) {
        int visitLimit = (int) Math.min(visitLimit(), Integer.MAX_VALUE);
        overlap = unanswered > 0 ? Overlap.LAST_QUESTION : overlap == Overlap.NEVER ? Overlap.NEVER : Overlap.EARLIER;
        unanswered++;
        if (question.life() == links.self()) {
            pass.request().ask(question, visitLimit);
        } else {
            questionsSent++;
            unsent.computeIfAbsent(question.life(), life -> new ArrayList<>(1)).add(question);
        }
        return visitLimit;
    }

    private void countAnswers(int from, int answers, Finding news) {
        unanswered = Math.max(0, unanswered - answers);
        overdue = Math.min(overdue, unanswered);
        finding = news.compareTo(finding) > 0 ? news : finding;
        lastAnswerer = from;
        lastAnswerNanos = context.node().nowNanos();
        resume();
    }

    /**
     * Returns whether anybody had to be polled. A node that has just answered the only open question is up to date, unless a
     * weak reference can revive its entries.
     */
    private boolean poll() {
        moveTo(isStalled() ? State.POLLING_STALLED : State.POLLING);
        for (int i = 0; i < reached.size() && context.node().keeps(BacklinkPlan.SECOND_POLL); i++) {
            if (overlap == Overlap.LAST_QUESTION || lastAnswerHadWeakLinks || reached.get(i) != lastAnswerer) {
                unanswered++;
                links.send(reached.get(i), new Poll(pass.id()));
            }
        }
        return unanswered > 0;
    }

    /** If questions have overlapped, a late one may have given a node a new table after it had dropped the first. */
    private void tellReachedNodes(boolean garbage) {
        for (int i = 0; i < reached.size(); i++) {
            if (overlap != Overlap.NEVER || reached.get(i) != droppedItsTable) {
                links.send(reached.get(i), garbage ? new Verdict(pass.id()) : new End(pass.id()));
            }
        }
    }

    private void close(Reason reason, long stoppedAtId) {
        int suspect = suspect();
        pass.close(reason == Reason.GARBAGE);
        onEnded(suspect, reason, stoppedAtId);
    }

    private void addReached(int life) {
        if (life != links.self()) {
            reached.add(life);
        }
    }

    private void resume() {
        moveTo(isPolling() ? State.POLLING : State.ASKING);
    }

    private void moveTo(State next) {
        assert state.mayBecome(next) : "a leader cannot go from " + state + " to " + next;
        if (state.isActive() && !next.isActive()) {
            context.passLimit().onInactive(extraPassesAllowed);
            extraPassesAllowed = 0;
        } else if (!state.isActive() && next.isActive()) {
            context.passLimit().onActive();
        }
        state = next;
    }
}
