package dev.backchain.study.stacks;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import java.util.List;
import java.util.Locale;

/** A way to share the array. */
public final class StackPolicy {
    public static final List<String> NAMES = List.of("fixed", "two-ended", "neighbour", "roomiest", "garwick");

    private final String name;
    private final int equalPercent;

    private StackPolicy(String name, int equalPercent) {
        this.name = name;
        this.equalPercent = equalPercent;
    }

    /** Reads a name, or {@code garwick:SPLIT}. Plain {@code garwick} has {@code defaultSplit}. */
    public static StackPolicy parse(String text, String defaultSplit) {
        String[] parts = text.strip().split(":", 2);
        String name =
                Suggest.choose("policy", parts[0].toLowerCase(Locale.ROOT).replace("neighbor", "neighbour"), NAMES);
        if (parts.length > 1 && !name.equals("garwick")) {
            throw new InputException("only garwick has a split, not " + Suggest.quote(text));
        }
        return new StackPolicy(name, equalPercent(parts.length > 1 ? parts[1] : defaultSplit));
    }

    /** Reads {@code 10} or {@code 10/90}. */
    private static int equalPercent(String split) {
        String[] parts = split.replace("%", "").split("/", 2);
        long equal = Numbers.parse("the split", parts[0].strip(), 0, 100);
        if (parts.length > 1 && equal + Numbers.parse("the split", parts[1].strip(), 0, 100) != 100) {
            throw new InputException("the two parts of the split " + Suggest.quote(split) + " must add up to 100");
        }
        return (int) equal;
    }

    public String label() {
        return name.equals("garwick") ? name + ":" + equalPercent + "/" + (100 - equalPercent) : name;
    }

    Stacks create(int count, int cells) {
        return switch (name) {
            case "fixed" -> new AdjacentStacks(count, cells, new BorrowingRule(0));
            case "two-ended" -> new TwoEndedStacks(count, cells);
            case "neighbour" -> new AdjacentStacks(count, cells, new BorrowingRule(1));
            case "roomiest" -> new AdjacentStacks(count, cells, new BorrowingRule(count));
            default -> new AdjacentStacks(count, cells, new GarwickRule(count, equalPercent));
        };
    }
}
