package dev.backchain.gc.backlink;

import dev.backchain.Script;
import dev.backchain.gc.backlink.SearchMessage.Live;
import dev.backchain.gc.backlink.SearchMessage.Polled;
import dev.backchain.gc.backlink.SearchMessage.Search;
import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.Finish;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.SearchStep;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A {@link Script} that shows the fields of search messages, and can look at ranks and tables. A proxy has a prime: a'.
 */
final class SearchScript extends Script {
    /** Lets all passes run to their ends. Nodes wait about 2 ms before they look at new suspects. */
    static final String SETTLE = "deliver all\nwait 10\n".repeat(6);

    SearchScript(int size) {
        super(size);
    }

    /** A settled ring a, b, c ... with one object on each of the first nodes. The only handle is node 1's, on a. */
    static SearchScript ring(int length, int nodes) {
        SearchScript script = new SearchScript(nodes);
        script.given(ringCommands(length));
        return script;
    }

    static String ringCommands(int length) {
        StringBuilder create = new StringBuilder();
        StringBuilder link = new StringBuilder();
        StringBuilder drop = new StringBuilder();
        for (int node = 1; node <= length; node++) {
            int nextNode = node % length + 1;
            char own = (char) ('a' + node - 1);
            char next = (char) ('a' + nextNode - 1);
            create.append("%d: new %c\n".formatted(node, own));
            link.append("%d: send %c %d\ndeliver all\n".formatted(nextNode, next, node));
            link.append("%d: set %c 0 %c\n%d: drop %c\n".formatted(node, own, next, node, next));
            drop.append(node == 1 ? "" : "%d: drop %c\n".formatted(node, own) + SETTLE);
        }
        return create.toString() + link + drop;
    }

    /** Hands a node a message that the node {@code from} has not really sent. Returns what follows. */
    List<String> inject(int from, int to, SearchMessage message) {
        Records record = new Records();
        message.write(FieldWriter.begin(record, message.type().code()));
        return inject(
                from,
                to,
                message.type().code(),
                IntStream.range(1, record.length()).mapToLong(record::word).toArray());
    }

    @Override
    protected void command(String[] words) {
        switch (words[0]) {
            // ranks 1: that node's blocks from the lowest rank up, each with its support.
            case "ranks" -> printRanks(Integer.parseInt(words[1]));
            // tables 1: the entries of each open pass.
            case "tables" -> printTables(Integer.parseInt(words[1]));
            // outcome 1: what became of the last suspect.
            case "outcome" -> printOutcome(Integer.parseInt(words[1]));
            // steps 1: that node's part in the last traced search.
            case "steps" -> printSteps(Integer.parseInt(words[1]));
            default -> super.command(words);
        }
    }

    @Override
    protected String details(Message message) {
        List<String> facts = new ArrayList<>();
        if (message instanceof Search search) {
            addIf(facts, search.isJoint(), "joint");
            addIf(facts, search.isTraced(), "traced");
            addForwarders(facts, search.forwarders());
        } else if (message instanceof Searched answer) {
            addIf(facts, answer.stopped(), "stopped");
            addIf(facts, answer.touched(), "touched");
            addForwarders(facts, answer.forwarders());
            answer.questions().forEach(question -> facts.add(describe(question)));
        } else if (message instanceof Live live) {
            addIf(facts, live.fromRoot(), "from a root");
            addIf(facts, live.isAnswer(), "also the answer");

        } else if (message instanceof Polled polled) {
            facts.add(polled.touched() ? "touched" : "untouched");
        }
        return super.details(message) + (facts.isEmpty() ? "" : " (" + String.join(", ", facts) + ")");
    }

    private String describe(Question question) {
        int node = Ids.node(question.life());
        return question.isResumption() ? "resume at " + node : "ask " + node + " about " + label(question.objectId());
    }

    private static void addForwarders(List<String> facts, IntList lives) {
        lives.forEach((int life) -> facts.add("via " + Ids.node(life)));
    }

    private static void addIf(List<String> facts, boolean holds, String fact) {
        if (holds) {
            facts.add(fact);
        }
    }

    private void printRanks(int node) {
        page(node).getBlocksList().stream()
                .sorted(Comparator.comparingLong(block -> block.getRank() == 0 ? Long.MAX_VALUE : block.getRank()))
                .forEach(block -> print(name(node, block.getId()) + ": " + support(node, block)));
    }

    private String support(int node, Block block) {
        if (block.getHandles() > 0) {
            return "root";
        } else if (block.getSuspect()) {
            return "suspect";
        } else if (block.getRank() == 0) {
            return "no rank";
        } else if (block.getSupport() != 0) {
            return "supported by " + name(node, block.getSupport());
        }
        return block.getSupportingHolder() != 0
                ? "supported from " + Ids.node(block.getSupportingHolder())
                : "no support";
    }

    private void printTables(int node) {
        page(node).getTablesList().forEach(table -> print(names(node, table.getEntriesList())));
    }

    private void printOutcome(int node) {
        List<Finish> outcomes = page(node).getFinishesList();
        Finish last = outcomes.get(outcomes.size() - 1);
        print(label(last.getSuspect()) + ": " + last.getReason()
                + (last.getBlock() == 0 ? "" : " at " + label(last.getBlock())));
    }

    private void printSteps(int node) {
        for (SearchStep step : node(node).takeSteps().getStepsList()) {
            String pushed = step.getPushedCount() == 0 ? "" : ", push " + names(node, step.getPushedList());
            print(step.getNumber() + ". pop " + name(node, step.getPopped())
                    + (step.getRooted() ? ", a root" : pushed));
        }
    }

    private HeapPage page(int node) {
        return node(node).sketch(Integer.MAX_VALUE);
    }

    private String names(int node, List<Long> ids) {
        return ids.stream().map(id -> name(node, id)).collect(Collectors.joining(" "));
    }

    private String name(int node, long id) {
        return label(id) + (Ids.homeNode(id) == node ? "" : "'");
    }
}
