package dev.backchain.view.report;

import dev.backchain.study.alloc.AllocResult;
import dev.backchain.study.alloc.AllocResult.Sample;
import dev.backchain.study.alloc.Extent;
import dev.backchain.study.alloc.MemoryMap;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.view.memory.AllocOutput;
import dev.backchain.view.report.Charts.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The report of {@code alloc}. */
public final class AllocCharts {
    private static final int MAP_PARTS = 512;

    private AllocCharts() {}

    public static void write(Path file, String title, List<AllocResult> results) {
        Charts charts = new Charts();
        addBars(charts, results);
        long spanBytes = Math.max(
                1, results.stream().mapToLong(AllocResult::highWaterBytes).max().orElseThrow());
        charts.maps(
                "The heap when most was live",
                "Offset 0 is on the left. Blue is in use; a bar of part height stands for blocks and holes too small to draw.",
                spanBytes,
                rows(results, result -> fill(result.peakMap(), spanBytes)));
        AllocResult first = results.stream()
                .min((a, b) -> Long.compare(a.failures(), b.failures()))
                .orElseThrow();
        List<Row> lines = new ArrayList<>(List.of(new Row("live, as requested", points(first, Sample::liveBytes))));
        lines.addAll(rows(results, result -> points(result, Sample::highWaterBytes)));
        charts.lines(
                "High-water mark over time",
                "The nearer a line stays to the grey one's peak, the less its allocator wastes. Click a name to hide its line.",
                "operations",
                "bytes",
                lines);
        List<String> notices = results.stream()
                .filter(result -> result.failures() > 0)
                .map(result -> result.setup().allocator() + " failed " + Numbers.count(result.failures(), "request")
                        + ", so it held less than was asked.")
                .toList();
        List<String> settings = List.of(
                Numbers.count(first.operations(), "operation"),
                "heap " + Sizes.format(first.setup().heapBytes()));
        charts.write(file, title, settings, notices, AllocOutput.table(results));
    }

    private static void addBars(Charts charts, List<AllocResult> results) {
        charts.bars(
                "Where the memory went",
                "Per cent of the high-water mark, when most was live. More blue is better.",
                List.of("requested", "headers and rounding", "holes"),
                rows(
                        results,
                        result -> List.of(
                                100 * result.utilisation(),
                                100 * result.internalFragmentation(),
                                100 * result.externalFragmentation())));
        charts.bars(
                "High-water mark",
                "The highest end of any block, in bytes. Shorter is better.",
                List.of("bytes"),
                rows(results, result -> List.of(result.highWaterBytes())));
        charts.bars(
                "Searching",
                "Blocks examined for each request. Shorter is better.",
                List.of("blocks"),
                rows(results, result -> List.of(result.examinedPerRequest())));
        charts.bars(
                "Speed",
                "Operations a second, on the machine that made this page. Longer is better.",
                List.of("operations a second"),
                rows(results, result -> List.of(result.operationsPerSecond())));
    }

    private static List<Row> rows(List<AllocResult> results, Function<AllocResult, List<? extends Number>> values) {
        return results.stream()
                .map(result -> new Row(result.setup().allocator(), values.apply(result)))
                .toList();
    }

    private static List<Long> points(AllocResult result, ToLongFunction<Sample> y) {
        List<Long> points = new ArrayList<>(List.of(0L, 0L));
        for (Sample sample : result.series()) {
            points.add(sample.operations());
            points.add(y.applyAsLong(sample));
        }
        return points;
    }

    private static List<Double> fill(MemoryMap map, long spanBytes) {
        double partBytes = (double) spanBytes / MAP_PARTS;
        double[] shares = new double[MAP_PARTS];
        for (Extent extent : map.used()) {
            double from = extent.offset() / partBytes;
            double to = extent.end() / partBytes;
            for (int part = (int) from; part < Math.min(to, MAP_PARTS); part++) {
                shares[part] += 100 * (Math.min(to, part + 1) - Math.max(from, part));
            }
        }
        return Arrays.stream(shares).boxed().toList();
    }
}
