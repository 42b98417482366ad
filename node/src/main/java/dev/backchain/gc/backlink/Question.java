package dev.backchain.gc.backlink;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Ids;
import java.util.ArrayList;
import java.util.List;

/**
 * A place where a search has to go on: "search backward from your proxy for this object". In a message it takes two words,
 * the object's id and this one:
 *
 * <pre>
 *  61    31 30      23 22     0
 * | depth  | distance |  life  |
 * </pre>
 *
 * @param objectId 0 if the node is only to resume with what is on its handle stack
 * @param life the node to ask
 * @param depth the {@link MarkingTables#depth} of the proxy
 * @param distance the proxy's place in the order of a {@link SuspectSearch}
 */
record Question(long objectId, int life, int depth, int distance) {
    static final int WORDS = 2;

    private static final int DEPTH_SHIFT = Ids.LIFE_BITS + Integer.bitCount(DistanceQueue.MAX_DISTANCE);

    static Question resume(int life, int distance) {
        return new Question(0, life, 0, distance);
    }

    static Question unpack(long objectId, long packed) {
        int depth = (int) (packed >>> DEPTH_SHIFT) & Integer.MAX_VALUE;
        return new Question(
                objectId, Ids.home(packed), depth, (int) (packed >>> Ids.LIFE_BITS) & DistanceQueue.MAX_DISTANCE);
    }

    /** Reads questions up to the end of a message. */
    static List<Question> readAll(FieldReader in) {
        List<Question> questions = new ArrayList<>(in.remaining() / WORDS);
        while (in.remaining() > 0) {
            questions.add(unpack(in.readLong(), in.readLong()));
        }
        return questions;
    }

    static void writeAll(List<Question> questions, FieldWriter out) {
        questions.forEach(question -> out.write(question.objectId).write(question.packed()));
    }

    long packed() {
        return (long) depth << DEPTH_SHIFT | (long) distance << Ids.LIFE_BITS | life;
    }

    boolean isResumption() {
        return objectId == 0;
    }
}
