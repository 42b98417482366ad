package dev.backchain.gc.backlink;

import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.util.ArrayList;
import java.util.List;

/**
 * The questions that a leader has yet to ask, oldest first. A holder that was never asked before often has a handle,
 * which stops the search, so two questions in three go to such holders.
 */
final class PendingQuestions {
    private static final int MAX_NEVER_ASKED_IN_A_ROW = 2;

    // A wide search has millions of questions, so these queues keep their words and not the objects.
    private final LongArrayFIFOQueue neverAsked = new LongArrayFIFOQueue();
    private final LongArrayFIFOQueue others = new LongArrayFIFOQueue();
    private final List<Question> deferred = new ArrayList<>();
    private int neverAskedInARow;

    void add(Question question) {
        enqueue(question.neverAsked() ? neverAsked : others, question);
    }

    boolean isEmpty() {
        return size() == 0;
    }

    /** Deferred questions do not count. */
    int size() {
        return (neverAsked.size() + others.size()) / Question.WORDS;
    }

    Question take() {
        boolean preferred = others.isEmpty() || (!neverAsked.isEmpty() && neverAskedInARow < MAX_NEVER_ASKED_IN_A_ROW);
        neverAskedInARow = preferred ? neverAskedInARow + 1 : 0;
        LongArrayFIFOQueue queue = preferred ? neverAsked : others;
        return Question.unpack(queue.dequeueLong(), queue.dequeueLong());
    }

    /** Sets aside a question for a node that cannot be asked now. */
    void defer(Question question) {
        deferred.add(question);
    }

    boolean hasDeferred() {
        return !deferred.isEmpty();
    }

    void retryDeferred() {
        deferred.forEach(question -> enqueue(others, question));
        deferred.clear();
    }

    private static void enqueue(LongArrayFIFOQueue queue, Question question) {
        queue.enqueue(question.objectId());
        queue.enqueue(question.packed());
    }
}
