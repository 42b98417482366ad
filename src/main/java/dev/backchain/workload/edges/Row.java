package dev.backchain.workload.edges;

/** A line of text, and its number in the file. */
record Row(long line, String text) {
    /** Whether it has no cell with content, like the rows that a spreadsheet leaves between and below its data. */
    boolean isEmpty() {
        for (int at = 0; at < text.length(); at++) {
            if (" \t,;|\"".indexOf(text.charAt(at)) < 0) {
                return false;
            }
        }
        return true;
    }
}
