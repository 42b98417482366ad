package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import it.unimi.dsi.fastutil.longs.LongArrays;
import it.unimi.dsi.fastutil.objects.Object2IntMap;
import it.unimi.dsi.fastutil.objects.Object2IntMaps;
import it.unimi.dsi.fastutil.objects.Object2IntOpenCustomHashMap;
import org.jspecify.annotations.Nullable;

/** Sends one report. Stretches that the service has from the last one are only named, so messages follow the changes. */
final class ReportSender {
    /** The service copies a stretch in one go. */
    private static final int LONGEST_STRETCH = 512;

    final int centre;

    private final CollectorContext context;

    /** The words of each record, and its place in the report. */
    private final Object2IntMap<long[]> places = new Object2IntOpenCustomHashMap<>(LongArrays.HASH_STRATEGY);

    private Object2IntMap<long[]> lastPlaces;
    private int records;
    private int stretchStart;
    private int stretchLength;

    ReportSender(CollectorContext context, int centre, @Nullable ReportSender last) {
        this.context = context;
        this.centre = centre;
        this.lastPlaces = last == null ? Object2IntMaps.emptyMap() : last.places;
    }

    void add(long[] paths) {
        places.put(paths, records++);
        int place = lastPlaces.getOrDefault(paths, -1);
        if (place != stretchStart + stretchLength || stretchLength == LONGEST_STRETCH) {
            sendStretch();
            stretchStart = Math.max(place, 0);
        }
        if (place < 0) {
            context.send(centre, CentralKind.PATHS, paths);
        } else {
            stretchLength++;
        }
    }

    boolean isEmpty() {
        return records == 0;
    }

    void finish(long report) {
        sendStretch();
        lastPlaces = Object2IntMaps.emptyMap();
        context.ask(centre, CentralKind.REPORTED, report);
    }

    private void sendStretch() {
        if (stretchLength > 0) {
            context.send(centre, CentralKind.UNCHANGED, stretchStart, stretchLength);
        }
        stretchLength = 0;
    }
}
