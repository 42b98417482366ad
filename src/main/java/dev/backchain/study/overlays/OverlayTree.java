package dev.backchain.study.overlays;

import dev.backchain.config.InputException;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Segments, of which only one path from the root is in memory at a time. */
public final class OverlayTree {
    public static final int MAX_DEPTH = 100;

    private static final String EXAMPLE = "as in 'root:60k(a:70k,b:80k(c:10k,d:25k))'";

    public record Segment(String name, long bytes) {}

    /** For each segment in the order of the text, the path from the root to it. */
    private final Map<String, List<Segment>> paths = new LinkedHashMap<>();

    private final String text;
    private int at;

    private OverlayTree(String text) {
        this.text = text;
    }

    /** Reads {@code NAME:SIZE}, followed in brackets by its children, of which only one is in memory at a time. */
    public static OverlayTree parse(String text) {
        OverlayTree tree = new OverlayTree(TextInput.clean(text));
        tree.readSegment(List.of());
        if (tree.at < tree.text.length()) {
            throw tree.error(
                    tree.at,
                    tree.consume(')')
                            ? "this ')' closes nothing"
                            : "a tree has one root, and the rest in its brackets, " + EXAMPLE);
        }
        return tree;
    }

    public List<String> names() {
        return List.copyOf(paths.keySet());
    }

    /** From the root to that segment. */
    public List<Segment> pathTo(String name) {
        List<Segment> path = paths.get(name);
        if (path == null) {
            throw new InputException(Suggest.unknown("segment", name, names()));
        }
        return path;
    }

    /** The path that needs most memory; of several, the first. */
    public List<Segment> heaviestPath() {
        return Collections.max(paths.values(), Comparator.comparingLong(OverlayTree::bytesOf));
    }

    /** What the program would need without overlays. */
    public long flatBytes() {
        return paths.values().stream()
                .mapToLong(path -> path.get(path.size() - 1).bytes)
                .sum();
    }

    public static long bytesOf(List<Segment> segments) {
        return segments.stream().mapToLong(Segment::bytes).sum();
    }

    private void readSegment(List<Segment> above) {
        int start = at;
        String name = word();
        if (name.isEmpty() || !consume(':')) {
            throw error(
                    start,
                    (name.isEmpty() ? "a segment is missing" : Suggest.quote(name) + " has no size")
                            + "; write NAME:SIZE, " + EXAMPLE);
        }
        if (above.size() == MAX_DEPTH) {
            throw error(start, "a tree may be at most " + MAX_DEPTH + " segments deep");
        }
        List<Segment> path = Stream.concat(above.stream(), Stream.of(new Segment(name, size(name))))
                .toList();
        if (paths.put(name, path) != null) {
            throw error(start, "two segments are called " + Suggest.quote(name));
        }
        int opening = at;
        if (consume('(')) {
            do {
                readSegment(path);
            } while (consume(','));
            if (!consume(')')) {
                throw at == text.length()
                        ? error(opening, "this '(' is never closed")
                        : error(at, "a ',' or a ')' is missing");
            }
        }
    }

    private long size(String name) {
        int start = at;
        try {
            return AllocatorSetup.size("the size of " + Suggest.quote(name), word(), 1);
        } catch (InputException mistake) {
            throw error(start, String.valueOf(mistake.getMessage()));
        }
    }

    private String word() {
        int start = at;
        while (at < text.length() && ":(),".indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return text.substring(start, at).strip();
    }

    private boolean consume(char sign) {
        if (at == text.length() || text.charAt(at) != sign) {
            return false;
        }
        do {
            at++;
        } while (text.startsWith(" ", at));
        return true;
    }

    private InputException error(int place, String cause) {
        return new InputException("the tree, at character " + (place + 1) + ": " + cause);
    }
}
