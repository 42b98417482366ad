package dev.backchain.view.report;

import dev.backchain.protocol.Ids;
import dev.backchain.workload.run.Narrator;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Brings the labels that a user types to the live view. The nodes know nothing of labels, so each attached shell or
 * scenario appends its own to a file in the state folder, a line such as {@code 1:1 a} for each, and the view reads on
 * from where it has stopped.
 */
public final class LiveLabels {
    /** A client writes no more than this many, and the view remembers as many of the newest. */
    private static final int MAX_LABELS = 50_000;

    private final @Nullable Path file;
    private final Long2ObjectLinkedOpenHashMap<String> labels = new Long2ObjectLinkedOpenHashMap<>();
    private long bytesRead;

    LiveLabels(@Nullable Path file) {
        this.file = file;
    }

    /** A narrator that also appends each label to the file. Without a live view there is no file, and none is made. */
    public static Narrator writingTo(@Nullable Path file, Narrator next) {
        if (file == null || !Files.exists(file)) {
            return next;
        }
        return new ForwardingNarrator(next) {
            private int remaining = MAX_LABELS;

            @Override
            public void labelled(long id, String label) {
                try {
                    if (remaining > 0) {
                        remaining--;
                        Files.writeString(
                                file, Ids.show(id) + " " + Json.clipName(label) + "\n", StandardOpenOption.APPEND);
                    }
                } catch (IOException e) {
                    remaining = 0;
                    warn("warning: the live view gets no more labels, because " + file + " cannot be written");
                }
                super.labelled(id, label);
            }
        };
    }

    /** The object's first label, or its id if it has none. */
    String label(long id) {
        return labels.containsKey(id) ? labels.get(id) : Ids.show(id);
    }

    /** Reads the lines that have been completed since the last call. */
    void refresh() {
        if (file == null) {
            return;
        }
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            in.skipNBytes(bytesRead);
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            for (int next = in.read(); next >= 0; next = in.read()) {
                if (next == '\n') {
                    bytesRead += line.size() + 1;
                    add(line.toString(StandardCharsets.UTF_8));
                    line.reset();
                } else {
                    line.write(next);
                }
            }
        } catch (IOException removedOrShortened) {
            // The view works without labels. If the file comes back, it is a new one.
            bytesRead = 0;
        }
    }

    private void add(String line) {
        String[] idAndLabel = line.split(" ", 2);
        if (idAndLabel.length == 2) {
            labels.putIfAbsent(Ids.parse(idAndLabel[0]), idAndLabel[1]);
        }
        if (labels.size() > MAX_LABELS) {
            labels.removeFirst();
        }
    }
}
