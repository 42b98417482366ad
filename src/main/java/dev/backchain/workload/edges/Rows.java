package dev.backchain.workload.edges;

import dev.backchain.text.TextInput;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The lines of a file. The first of them can be studied before they are read, also on a pipe. */
final class Rows {
    private static final int MAX_SAMPLE_ROWS = 1000;
    private static final int MIN_SAMPLE_ROWS = 12;
    private static final int MAX_SAMPLE_CHARS = 1 << 18;

    private final TextInput input;
    private final List<Row> sample = new ArrayList<>();
    private final Deque<Row> ahead = new ArrayDeque<>();
    private final boolean sampleIsAll;
    private Optional<Separator> announced = Optional.empty();

    Rows(TextInput input) {
        this.input = input;
        input.keepTabs();
        int counted = 0;
        int chars = 0;
        boolean ended = false;
        while (!ended && counted < MAX_SAMPLE_ROWS && (chars < MAX_SAMPLE_CHARS || ahead.size() < MIN_SAMPLE_ROWS)) {
            Row row = read();
            ended = row == null;
            if (row != null && sample.isEmpty() && row.text().matches("\"?sep=.[\",;\\s]*+")) {
                announced = Separator.withSymbol(row.text().charAt(row.text().indexOf('=') + 1));
            } else if (row != null) {
                ahead.add(row);
                chars += row.text().length() + 1;
                if (!row.isEmpty()) {
                    sample.add(row);
                    counted += Comments.startsWithSign(row.text()) ? 0 : 1;
                }
            }
        }
        sampleIsAll = ended;
    }

    /** The first rows that are not empty. */
    List<Row> sample() {
        return sample;
    }

    boolean sampleIsAll() {
        return sampleIsAll;
    }

    /** The separator of a first line such as {@code sep=;}, which is meant for Excel. */
    Optional<Separator> announcedSeparator() {
        return announced;
    }

    /** The next row that is not empty. */
    @Nullable
    Row next() {
        Row row = nextLine();
        while (row != null && row.isEmpty()) {
            row = nextLine();
        }
        return row;
    }

    @Nullable
    Row nextLine() {
        return ahead.isEmpty() ? read() : ahead.remove();
    }

    private @Nullable Row read() {
        String text = input.readLine();
        return text == null ? null : new Row(input.lineNumber(), text);
    }
}
