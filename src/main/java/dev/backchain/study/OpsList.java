package dev.backchain.study;

import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.StringTokenizer;
import java.util.function.Consumer;

/** The value of {@code --ops}: items that start with a plus or a minus, between commas or spaces. */
public final class OpsList {
    /** Text that was copied from slides may have a minus sign or a dash for a hyphen. */
    private static final String MINUS_SIGNS = "-\u2212\u2013";

    private OpsList() {}

    /** Takes one item, and may refuse it with an {@link InputException}. */
    public interface Item {
        void accept(boolean plus, String operand);
    }

    /** A mistake reads {@code --ops:N: cause} for the Nth item. {@code usage} says what an item looks like. */
    public static void forEach(String list, String usage, Item action) {
        forEachItem(list, usage, item -> readSigned(item, usage, action));
    }

    /** The same for a list in which not every item has a sign. */
    public static void forEachItem(String list, String usage, Consumer<String> action) {
        StringTokenizer items = new StringTokenizer(TextInput.clean(list), ",; ");
        if (!items.hasMoreTokens()) {
            throw new InputException("--ops is empty; write " + usage);
        }
        for (int number = 1; items.hasMoreTokens(); number++) {
            try {
                action.accept(items.nextToken());
            } catch (InputException mistake) {
                throw new InputException("--ops", number, String.valueOf(mistake.getMessage()));
            }
        }
    }

    /** Refuses an item that is not a sign and an operand. */
    public static void readSigned(String item, String usage, Item action) {
        boolean plus = item.charAt(0) == '+';
        if (item.length() == 1 || (!plus && MINUS_SIGNS.indexOf(item.charAt(0)) < 0)) {
            throw new InputException("cannot read " + Suggest.quote(item) + "; write " + usage);
        }
        action.accept(plus, item.substring(1));
    }
}
