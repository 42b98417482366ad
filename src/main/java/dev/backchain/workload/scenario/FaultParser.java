package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;

/** Parses what follows the keyword of a fault. {@code nodes} reads a node's number, which ends at a space or at the given character. */
record FaultParser(WordCursor words, ToIntFunction<Character> nodes) {
    Statement parse(Syntax syntax) {
        return switch (syntax) {
            case HOLD, RESUME, RECONNECT -> linkFault(syntax);
            case PARTITION -> partition();
            case HEAL -> new Statement.Heal();
            case PAUSE, UNPAUSE -> new Statement.Pause(node(' '), syntax == Syntax.PAUSE);
            case SKEW -> skew();
            case CRASH -> new Statement.Crash(node(' '));
            case EXCLUDE -> exclusion();
            case RESTART -> new Statement.Restart(node(' '));
            case LINK -> link();
            case DELAY -> delay();
            default -> throw new IllegalArgumentException(syntax + " is no fault");
        };
    }

    private Statement skew() {
        int node = node(' ');
        boolean isBackward = words.take('-');
        if (!isBackward) {
            words.take('+');
        }
        Duration jump = Durations.parse(words.rest("a duration"));
        return new Statement.Skew(node, isBackward ? jump.negated() : jump);
    }

    private Statement linkFault(Syntax syntax) {
        int from = node(' ');
        int to = node(' ');
        if (from == to) {
            throw new InputException("'" + syntax.keyword() + "' needs two different nodes");
        }
        if (syntax == Syntax.RECONNECT) {
            return new Statement.Reconnect(from, to);
        }
        return syntax == Syntax.HOLD ? new Statement.Hold(from, to) : new Statement.Resume(from, to);
    }

    private Statement link() {
        int from = node(' ');
        int to = node(' ');
        if (from == to) {
            throw new InputException("'link' needs two different nodes");
        }
        String rest = words.rest("a duration").toLowerCase(Locale.ROOT);
        int loss = rest.indexOf("loss");
        String percent = loss < 0 ? "0" : rest.substring(loss + "loss".length());
        return new Statement.SetLink(
                from,
                to,
                Durations.parse(loss < 0 ? rest : rest.substring(0, loss).strip()),
                (int) Numbers.parse(
                        "the loss in percent",
                        percent.replace('=', ' ').replace('%', ' ').strip(),
                        0,
                        99));
    }

    private Statement delay() {
        int from = node(' ');
        int to = node(' ');
        if (from == to) {
            throw new InputException("'delay' needs two different nodes");
        }
        String[] parts = words.rest("a duration").toLowerCase(Locale.ROOT).split(" frame *=?", 2);
        long frame = parts.length == 1 ? 1 : Numbers.parse("frame", parts[1].strip(), 1, Integer.MAX_VALUE);
        return new Statement.DelayFrame(from, to, Durations.parse(parts[0].strip()), (int) frame);
    }

    private Statement exclusion() {
        int node = node(' ');
        if (words.atEnd()) {
            return new Statement.Exclude(node);
        }
        Suggest.choose("word", words.next("'via'"), List.of("via"));
        return new Statement.Exclude(node, node(' '));
    }

    private Statement partition() {
        List<List<Integer>> groups = new ArrayList<>();
        BitSet named = new BitSet();
        do {
            List<Integer> group = new ArrayList<>();
            do {
                int node = node('|');
                if (named.get(node)) {
                    throw new InputException("node " + node + " is named twice in the partition");
                }
                named.set(node);
                group.add(node);
            } while (!words.atEnd() && !words.peek().startsWith("|"));
            groups.add(List.copyOf(group));
        } while (words.take('|'));
        if (groups.size() < 2) {
            throw new InputException("a partition needs two groups or more, as in 'partition 1 2 | 3'");
        }
        return new Statement.Partition(List.copyOf(groups));
    }

    private int node(char stop) {
        return nodes.applyAsInt(stop);
    }
}
