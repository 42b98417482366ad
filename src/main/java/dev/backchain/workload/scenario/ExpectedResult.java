package dev.backchain.workload.scenario;

/** The part of an operation's line that says what its result should be, as in {@code = 7}. */
public final class ExpectedResult {
    private ExpectedResult() {}

    /** A text that ends with this operation, less its claim. */
    public static String strip(Statement operation, String text) {
        if (operation instanceof Statement.Get get && get.compares()) {
            String claimed = get.as() == null ? text : text.replaceFirst("(?i) +as +\\S+$", "");
            int sign = claimed.lastIndexOf(
                    '=', claimed.length() - String.valueOf(get.expected()).length() - 1);
            return claimed.substring(0, sign).strip() + text.substring(claimed.length());
        }
        return isMade(operation) ? text.substring(0, text.lastIndexOf('=')).strip() : text;
    }

    /** Whether such a statement changes something even if its claim is false. */
    public static boolean hasEffect(Statement statement) {
        return statement instanceof Statement.Get
                || statement instanceof Statement.Compare
                || statement instanceof Statement.CompareSlot
                || statement instanceof Statement.Add
                || statement instanceof Statement.ExpectError;
    }

    private static boolean isMade(Statement operation) {
        return (operation instanceof Statement.Read read && read.expected().isPresent())
                || (operation instanceof Statement.ReadBytes bytes
                        && bytes.expectedHex().isPresent())
                || (operation instanceof Statement.Add add && add.before().isPresent())
                || (operation instanceof Statement.Compare word
                        && word.outcome().isPresent())
                || (operation instanceof Statement.CompareSlot slot
                        && slot.outcome().isPresent());
    }
}
