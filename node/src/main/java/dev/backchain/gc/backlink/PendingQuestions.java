package dev.backchain.gc.backlink;

import java.util.ArrayList;
import java.util.List;

/** The questions that a leader has yet to ask, nearest first. */
final class PendingQuestions {
    // A wide search has millions of questions, so the queue keeps their words and not the objects.
    private final DistanceQueue queue = new DistanceQueue();
    private final List<Question> deferred = new ArrayList<>();

    void add(Question question) {
        queue.add(question.distance(), question.objectId());
        queue.add(question.distance(), question.packed());
    }

    boolean isEmpty() {
        return size() == 0;
    }

    /** Deferred questions do not count. */
    int size() {
        return queue.size() / Question.WORDS;
    }

    Question take() {
        return Question.unpack(queue.takeOldest(), queue.takeOldest());
    }

    /** Sets aside a question for a node that cannot be asked now. */
    void defer(Question question) {
        deferred.add(question);
    }

    boolean hasDeferred() {
        return !deferred.isEmpty();
    }

    void retryDeferred() {
        deferred.forEach(this::add);
        deferred.clear();
    }
}
