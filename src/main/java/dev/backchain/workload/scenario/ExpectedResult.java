package dev.backchain.workload.scenario;

/** The part of an operation's line that says what its result should be, as in {@code = 7}. */
public final class ExpectedResult {
    private ExpectedResult() {}

    /** Removes the expected result from a text that ends with this operation. */
    public static String strip(Statement operation, String text) {
        if (operation instanceof Statement.Get get && get.compares()) {
            String withoutAlias = get.as() == null ? text : text.replaceFirst("(?i) +as +\\S+$", "");
            int sign = withoutAlias.lastIndexOf(
                    '=', withoutAlias.length() - String.valueOf(get.expected()).length() - 1);
            return withoutAlias.substring(0, sign).strip() + text.substring(withoutAlias.length());
        }
        return hasExpectedResult(operation)
                ? text.substring(0, text.lastIndexOf('=')).strip()
                : text;
    }

    /** Whether the statement changes something even if its expected result is wrong. */
    public static boolean hasEffect(Statement statement) {
        return statement instanceof Statement.Get
                || statement instanceof Statement.Deref
                || statement instanceof Statement.Compare
                || statement instanceof Statement.CompareSlot
                || statement instanceof Statement.Add
                || statement instanceof Statement.ExpectError;
    }

    private static boolean hasExpectedResult(Statement operation) {
        return (operation instanceof Statement.Deref deref && deref.compares())
                || (operation instanceof Statement.Read read && read.expected().isPresent())
                || (operation instanceof Statement.ReadBytes bytes
                        && bytes.expectedHex().isPresent())
                || (operation instanceof Statement.Size size && size.expected().isPresent())
                || (operation instanceof Statement.Add add && add.before().isPresent())
                || (operation instanceof Statement.Compare word
                        && word.outcome().isPresent())
                || (operation instanceof Statement.CompareSlot slot
                        && slot.outcome().isPresent());
    }
}
