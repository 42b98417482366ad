package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.Search;
import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.net.PeerLinks;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * The questions that a pass has put to this node, and the one answer to them all that is being put together. The answer
 * gives the leader further questions: one for each remote backlink that was met, and one to resume here if work is
 * left.
 */
final class SearchRequest {
    private static final int MIN_WORDS_PER_PART = 4;
    private static final int MAX_FORWARDERS = 64;

    private final LocalPass pass;
    private final BacklinkContext context;
    private final List<Question> found = new ArrayList<>();

    /** The nodes that have forwarded an open question. They have tables, and the leader does not know it yet. */
    private final IntList forwarders = new IntArrayList();

    private final IntSet forwardedTo = new IntArraySet();
    private int openQuestions;
    private int visitsLeft;
    private int visits;
    private long leadersView;

    private boolean partlyAnswered;

    SearchRequest(LocalPass pass) {
        this.pass = pass;
        this.context = pass.context();
    }

    boolean isOpen() {
        return openQuestions > 0;
    }

    void onSearch(Search search) {
        leadersView = search.view();
        Leader leader = pass.leader();
        for (int i = 0; i < search.forwarders().size(); i++) {
            int life = context.links().membership().learn(search.forwarders().getInt(i));
            if (leader != null) {
                // The leader is told now, since the pass may end before this question is answered.
                leader.onForwardedBy(life);
            } else {
                forwarders.add(life);
            }
        }
        search.questions().forEach(question -> ask(question, search.visitLimit()));
    }

    void ask(Question question, int visitLimit) {
        openQuestions++;
        visitsLeft = Math.max(visitsLeft, pass.search().visitLimit(visitLimit));
        pass.search().onQuestion(question);
    }

    /** Returns false if it is time to answer. */
    boolean tryUseVisit() {
        if (visitsLeft == 0) {
            return false;
        }
        visitsLeft--;
        visits++;
        return true;
    }

    void add(Question question) {
        found.add(question);
    }

    /** In a wide search the other nodes should not have to wait for the whole answer. */
    void answerInPartIfLong() {
        int partWords = Math.max(MIN_WORDS_PER_PART, context.node().timing().stepBudget() / 2);
        if (found.size() * Question.WORDS >= partWords) {
            sendAnswer(0);
            partlyAnswered = true;
        }
    }

    void answer() {
        assert isOpen();
        if (!pass.isSearching()) {
            found.clear();
        }
        pass.search().completeAnswer();
        if (mayForward()) {
            forward(found.get(0));
        } else {
            sendAnswer(openQuestions);
        }
        openQuestions = 0;
        visitsLeft = 0;
        partlyAnswered = false;
    }

    /** Lets another message stand for the answer, if just one question is open and it came straight from the leader. */
    boolean tryOmitAnswer() {
        boolean omits = openQuestions == 1 && forwarders.isEmpty();
        openQuestions = omits ? 0 : openQuestions;
        return omits;
    }

    /** The pass is over, but the leader must still learn of the forwarders, so that it can tell them so. */
    void abandon() {
        if (!forwarders.isEmpty()) {
            found.clear();
            sendAnswer(openQuestions);
        }
    }

    void forEachForwardedTo(IntConsumer action) {
        forwardedTo.forEach(action);
    }

    /**
     * If one question has led to just one other, the leader has no choice to make, and this node can ask it directly.
     *
     * <p>The leader then does not know where the question is. So this node must have nothing else to tell it, and no
     * part of an answer on the way that could be overtaken. Both must also have the same view: then an exclusion that
     * loses the question is news to each forwarder, which reports it.
     */
    private boolean mayForward() {
        if (found.size() != 1 || openQuestions != 1 || visitsLeft == 0 || pass.leader() != null) {
            return false;
        }
        PeerLinks links = context.links();
        int next = found.get(0).life();
        return forwarders.size() != MAX_FORWARDERS
                && pass.search().mayForward(visits)
                && !pass.isTouched()
                && !pass.isWatched()
                && !partlyAnswered
                && leadersView == pass.view()
                && !links.isSilent(next)
                && !links.membership().isExcluded(next);
    }

    private void forward(Question question) {
        forwarders.add(context.node().self());
        pass.sendSearch(List.of(question), Math.max(visitsLeft, Leader.MIN_VISIT_LIMIT), forwarders);
        forwardedTo.add(question.life());
        pass.search().takeSuspectsMet();
        clearAnswer();
    }

    private void sendAnswer(int questionsAnswered) {
        Leader leader = pass.leader();

        Searched answer = new Searched(
                pass.id(),
                !pass.isSearching(),
                pass.isTouched(),
                pass.hasWeakLinks(),
                questionsAnswered,
                visits,
                pass.search().takeSuspectsMet(),
                forwarders,
                found);
        if (leader != null) {
            leader.onAnswer(context.node().self(), answer);
        } else {
            context.links().send(PassIds.leader(pass.id()), answer);
        }
        clearAnswer();
    }

    private void clearAnswer() {
        found.clear();
        forwarders.clear();
        visits = 0;
    }
}
