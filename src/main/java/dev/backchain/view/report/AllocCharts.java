package dev.backchain.view.report;

import dev.backchain.study.alloc.AllocResult;
import dev.backchain.study.alloc.AllocResult.Sample;
import dev.backchain.study.alloc.AllocatorSetup;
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
import java.util.stream.Collectors;

/** The report of {@code alloc}. */
public final class AllocCharts {
    private static final int MAP_PARTS = 512;

    private AllocCharts() {}

    public static void write(Path file, String title, List<AllocResult> results, StepCharts steps) {
        Charts charts = new Charts();
        steps.addTo(charts);
        addBars(charts, results);
        long spanBytes = Math.max(
                1, results.stream().mapToLong(AllocResult::highWaterBytes).max().orElseThrow());
        charts.maps(
                "The heap when most was live",
                "Blue is in use; a bar of part height stands for blocks and holes too small to draw.",
                spanBytes,
                rows(results, result -> fill(result.peakMap(), spanBytes)));
        AllocResult first = results.stream()
                .min((a, b) -> Long.compare(a.failures(), b.failures()))
                .orElseThrow();
        List<Row> lines = new ArrayList<>(List.of(new Row("live, as requested", points(first, Sample::liveBytes))));
        lines.addAll(rows(results, result -> points(result, Sample::highWaterBytes)));
        charts.lines(
                "High-water mark over time",
                "The nearer a line stays to the grey one's peak, the less its allocator wastes.",
                "operations",
                "bytes",
                lines);
        List<String> notices = results.stream()
                .filter(result -> result.failures() > 0)
                .map(result -> result.setup().allocator() + " failed " + Numbers.count(result.failures(), "request")
                        + ", so it held less than was asked.")
                .toList();
        charts.write(
                file,
                title,
                settings(first),
                notices,
                AllocOutput.table(results).withUnits(AllocOutput.UNITS));
    }

    private static List<String> settings(AllocResult result) {
        AllocatorSetup setup = result.setup();
        List<String> settings = new ArrayList<>(List.of(
                Numbers.count(result.operations(), "operation"),
                "heap " + Sizes.format(setup.heapBytes()),
                "unit " + Numbers.count(setup.unitBytes(), "byte")));
        if (!setup.partitionBytes().isEmpty()) {
            settings.add(setup.partitionBytes().stream()
                    .map(Sizes::format)
                    .collect(Collectors.joining(", ", "partitions ", "")));
        }
        setup.options().forEach((key, value) -> settings.add(Json.clipName(key + "=" + value)));
        return settings;
    }

    private static void addBars(Charts charts, List<AllocResult> results) {
        charts.bars(
                "Where the memory went",
                "When most was live. More blue is better.",
                "% of the high-water mark",
                List.of("requested", "headers and rounding", "holes"),
                rows(
                        results,
                        result -> List.of(
                                100 * result.utilisation(),
                                100 * result.internalFragmentation(),
                                100 * result.externalFragmentation())));
        charts.bars(
                "High-water mark",
                "The highest end of any block. Shorter is better.",
                "bytes",
                List.of("high-water mark"),
                rows(results, result -> List.of(result.highWaterBytes())));
        charts.bars(
                "Searching",
                "Blocks examined for each request. Shorter is better.",
                "blocks a request",
                List.of("examined"),
                rows(results, result -> List.of(result.examinedPerRequest())));
        charts.bars(
                "Speed",
                "On the machine that ran the command. Longer is better.",
                "operations a second",
                List.of("speed"),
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
