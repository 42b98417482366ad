package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorMessageType;
import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.message.MessageType;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The messages of the backward search. Each starts with the id of its {@code pass}. A <em>value</em> is a rank, or a
 * stamp if ranks are switched off. {@code forwarders} are the lives that have passed a question on without telling the
 * leader.
 */
sealed interface SearchMessage extends Message {
    /** In the order of their ordinals. */
    static List<CollectorMessageType<?>> types() {
        return List.of(
                Search.TYPE,
                Live.TYPE,
                Searched.TYPE,
                Risen.TYPE,
                Poll.TYPE,
                Polled.TYPE,
                Verdict.TYPE,
                End.TYPE,
                Watch.TYPE,
                Changed.TYPE,
                Ranked.TYPE);
    }

    /** Most messages have no other field. */
    @Override
    default void write(FieldWriter out) {
        out.write(pass());
    }

    private static long readValue(FieldReader in) {
        long value = in.readLong();
        if (value < 0 || value > Suspects.MAX_VALUE) {
            throw new ProtocolException("a rank is out of range");
        }
        return value;
    }

    /**
     * One or more questions, from the leader or from a forwarder.
     *
     * @param cutoff see {@link LivenessHints#cutoff}
     * @param visitLimit how many blocks the receiver may examine before it answers
     * @param view the sender's view of the cluster
     */
    record Search(long pass, long cutoff, List<Question> questions, int visitLimit, long view, IntList forwarders)
            implements SearchMessage {
        /** The cutoff that marks a joint pass. */
        static final long JOINT_CUTOFF = 0;

        /** The visit limit that marks a traced search, which has none. */
        static final int TRACED_VISIT_LIMIT = 0;

        static final CollectorMessageType<Search> TYPE = new CollectorMessageType<>(
                0, "SEARCH", "Does a root, or a lower rank, reach your proxy for @?", Search::read);

        private static Search read(FieldReader in) {
            long pass = in.readLong();
            long cutoff = readValue(in);
            int visitLimit = in.readInt();
            long view = in.readLong();
            IntList forwarders = IntList.of(in.readInts(in.readInt()));
            if (in.remaining() == 0) {
                throw new ProtocolException("a search has no question");
            }
            return new Search(pass, cutoff, Question.readAll(in), visitLimit, view, forwarders);
        }

        @Override
        public void write(FieldWriter out) {
            out.write(pass).write(cutoff).write(visitLimit).write(view);
            out.write(forwarders.size()).writeAll(forwarders.toIntArray());
            Question.writeAll(questions, out);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return questions.get(0).objectId();
        }

        boolean isJoint() {
            return cutoff == JOINT_CUTOFF;
        }

        boolean isTraced() {
            return visitLimit == TRACED_VISIT_LIMIT;
        }
    }

    /**
     * Carries a {@link PathRenumbering} from a proxy to its object's home.
     *
     * @param fromRoot whether the search stopped at a root
     * @param isAnswer whether this message also stands for the answer to the sender's only open question
     * @param stoppedAtId the block at which the search stopped
     * @param tablesDropped how many nodes have dropped their tables as the renumbering left them, and so need no END
     */
    record Live(
            long pass,
            long objectId,
            long proxyValue,
            boolean fromRoot,
            boolean isAnswer,
            long stoppedAtId,
            int tablesDropped)
            implements SearchMessage {
        static final CollectorMessageType<Live> TYPE = new CollectorMessageType<>(
                1, "LIVE", "My proxy for @ is live for now, and this is its rank.", Live::read);

        private static final int FROM_ROOT = 1;
        private static final int IS_ANSWER = 2;

        private static Live read(FieldReader in) {
            long pass = in.readLong();
            long objectId = in.readLong();
            long proxyValue = readValue(in);
            int flags = in.readInt();
            boolean fromRoot = (flags & FROM_ROOT) != 0;
            boolean isAnswer = (flags & IS_ANSWER) != 0;
            return new Live(pass, objectId, proxyValue, fromRoot, isAnswer, in.readLong(), in.readInt());
        }

        @Override
        public void write(FieldWriter out) {
            int flags = (fromRoot ? FROM_ROOT : 0) | (isAnswer ? IS_ANSWER : 0);
            out.write(pass).write(objectId).write(proxyValue).write(flags);
            out.write(stoppedAtId).write(tablesDropped);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }

        @Override
        public long about() {
            return objectId;
        }
    }

    /**
     * An answer, to the leader.
     *
     * @param stopped whether the search has met a sign of life on the sender
     * @param touched whether one of the sender's entries has gained a reference
     * @param weak whether one of them is weakly linked, so that the sender must be polled
     * @param questionsAnswered 0 if this is only a part of the answer
     * @param suspectsMet how many suspects a joint pass has met
     * @param questions where the search has to go on
     */
    record Searched(
            long pass,
            boolean stopped,
            boolean touched,
            boolean weak,
            int questionsAnswered,
            int visits,
            int suspectsMet,
            IntList forwarders,
            List<Question> questions)
            implements SearchMessage {
        static final CollectorMessageType<Searched> TYPE = new CollectorMessageType<>(
                2, "SEARCHED", "This is how far I got, and whom to ask next.", Searched::read);

        private static final int STOPPED = 1;
        private static final int TOUCHED = 2;
        private static final int WEAK = 4;

        private static Searched read(FieldReader in) {
            long pass = in.readLong();
            int flags = in.readInt();
            int questionsAnswered = in.readInt();
            int visits = in.readInt();
            int suspectsMet = in.readInt();
            IntList forwarders = IntList.of(in.readInts(in.readInt()));
            boolean stopped = (flags & STOPPED) != 0;
            boolean touched = (flags & TOUCHED) != 0;
            return new Searched(
                    pass,
                    stopped,
                    touched,
                    (flags & WEAK) != 0,
                    questionsAnswered,
                    visits,
                    suspectsMet,
                    forwarders,
                    Question.readAll(in));
        }

        @Override
        public void write(FieldWriter out) {
            int flags = (stopped ? STOPPED : 0) | (touched ? TOUCHED : 0) | (weak ? WEAK : 0);
            out.write(pass).write(flags).write(questionsAnswered).write(visits).write(suspectsMet);
            out.write(forwarders.size()).writeAll(forwarders.toIntArray());
            Question.writeAll(questions, out);
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /** Tells an object's home the new rank of a proxy. It belongs to no pass, so its first word is 0. */
    sealed interface ProxyRank extends SearchMessage {
        long objectId();

        long proxyRank();

        private static <M> M read(FieldReader in, BiFunction<Long, Long, M> create) {
            in.readLong();
            return create.apply(in.readLong(), readValue(in));
        }

        @Override
        default void write(FieldWriter out) {
            out.write(pass()).write(objectId()).write(proxyRank());
        }

        @Override
        default long about() {
            return objectId();
        }
    }

    /** The proxy's rank has been reset. */
    record Risen(long objectId, long proxyRank) implements ProxyRank {
        static final CollectorMessageType<Risen> TYPE = new CollectorMessageType<>(
                3, "RISEN", "My proxy for @ has risen in rank.", in -> ProxyRank.read(in, Risen::new));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /** Carries a {@link ForwardRanking} on to the home. */
    record Ranked(long objectId, long proxyRank) implements ProxyRank {
        static final CollectorMessageType<Ranked> TYPE = new CollectorMessageType<>(
                10,
                "RANKED",
                "A root reaches my proxy for @, and this is its rank.",
                in -> ProxyRank.read(in, Ranked::new));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Poll(long pass) implements SearchMessage {
        static final CollectorMessageType<Poll> TYPE = new CollectorMessageType<>(
                4, "POLL", "Has the program touched anything in your table?", in -> new Poll(in.readLong()));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    /** {@code hasFrozen} says that the sender has weak links to clear before a verdict. */
    record Polled(long pass, boolean touched, boolean hasFrozen) implements SearchMessage {
        static final CollectorMessageType<Polled> TYPE = new CollectorMessageType<>(
                5, "POLLED", "This is whether the program has touched anything in my table.", Polled::read);

        private static Polled read(FieldReader in) {
            long pass = in.readLong();
            int flags = in.readInt();
            return new Polled(pass, (flags & 1) != 0, (flags & 2) != 0);
        }

        @Override
        public void write(FieldWriter out) {
            out.write(pass).write((touched ? 1 : 0) | (hasFrozen ? 2 : 0));
        }

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Verdict(long pass) implements SearchMessage {
        static final CollectorMessageType<Verdict> TYPE = new CollectorMessageType<>(
                6,
                "VERDICT",
                "The pass met no root: all that is in your table is garbage.",
                in -> new Verdict(in.readLong()));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record End(long pass) implements SearchMessage {
        static final CollectorMessageType<End> TYPE = new CollectorMessageType<>(
                7, "END", "The pass is over: drop your table, and keep everything.", in -> new End(in.readLong()));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Watch(long pass) implements SearchMessage {
        static final CollectorMessageType<Watch> TYPE = new CollectorMessageType<>(
                8,
                "WATCH",
                "The pass is waiting: tell me if anything in your table loses a reference.",
                in -> new Watch(in.readLong()));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }

    record Changed(long pass) implements SearchMessage {
        static final CollectorMessageType<Changed> TYPE = new CollectorMessageType<>(
                9,
                "CHANGED",
                "What the pass has seen here has changed: start it again.",
                in -> new Changed(in.readLong()));

        @Override
        public MessageType<?> type() {
            return TYPE;
        }
    }
}
