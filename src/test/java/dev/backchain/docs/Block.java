package dev.backchain.docs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A fenced block of a page. */
record Block(String place, List<String> tags, List<String> lines) {
    private static final String FENCE = "```";

    static List<Block> allOf(String page, String markdown) {
        List<Block> blocks = new ArrayList<>();
        Block open = null;
        int number = 0;
        int indent = 0;
        for (String line : markdown.lines().toList()) {
            number++;
            if (!line.strip().startsWith(FENCE)) {
                if (open != null) {
                    open.lines.add(line.substring(Math.min(indent, line.length())));
                }
            } else if (open == null) {
                indent = line.indexOf(FENCE);
                List<String> tags =
                        List.of(line.strip().substring(FENCE.length()).split(" +"));
                open = new Block(page + ":" + number, tags, new ArrayList<>());
                blocks.add(open);
            } else {
                open = null;
            }
        }
        return blocks;
    }

    boolean is(String tag) {
        return tags.contains(tag);
    }

    Optional<String> file() {
        return tags.stream().skip(1).filter(tag -> tag.contains(".")).findFirst();
    }
}
