package dev.backchain.cli;

import dev.backchain.alloc.Allocator;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import dev.backchain.study.alloc.AllocPattern;
import dev.backchain.study.alloc.AllocResult;
import dev.backchain.study.alloc.AllocSteps;
import dev.backchain.study.alloc.AllocStudy;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.alloc.ClassroomOps;
import dev.backchain.study.alloc.MallocTrace;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.view.memory.AllocOutput;
import dev.backchain.view.memory.MemoryStep;
import dev.backchain.view.memory.SizeNotation;
import dev.backchain.view.report.AllocCharts;
import dev.backchain.view.report.StepCharts;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain alloc}. */
@Command(
        name = "alloc",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Study allocators alone, on a malloc trace, a classroom example or a made-up workload.")
final class AllocCommand implements Callable<Integer> {
    private static final long MIN_FILE_HEAP_BYTES = 64 << 20;
    private static final long MIN_EXAMPLE_HEAP_BYTES = 256;
    private static final Duration TIME_FOR_TIMING = Duration.ofMillis(200);

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A .rep trace, a glibc mtrace log, or an example's name.")
    @Nullable
    Path file;

    @Option(
            names = "--ops",
            paramLabel = "LIST",
            description = "Such as 'A=100k,B=64k,-A', or '+10,+20,-0' without names: allocate, and free.")
    @Nullable
    String ops;

    @Option(names = "--workload", paramLabel = "NAME", description = "slivers, crowding or buddy-waste.")
    @Nullable
    String workload;

    @Option(names = "--operations", paramLabel = "N", description = "The workload's length. Default: 100000.")
    String operations = "100000";

    @Option(names = "--seed", paramLabel = "S", description = "Seeds the workload. Default: 1.")
    long seed = 1;

    @Option(
            names = "--allocator",
            paramLabel = "NAME,...",
            split = ",",
            completionCandidates = AlgorithmNames.OfAllocators.class,
            description = "${COMPLETION-CANDIDATES}, or all. The first is the default.")
    List<String> allocators = new ArrayList<>();

    @Option(names = "--heap", paramLabel = "SIZE", description = "Up to 16g. Default: ample for the input.")
    @Nullable
    String heap;

    @Option(
            names = "--unit",
            paramLabel = "SIZE",
            description = "Blocks are multiples of this, from 1 byte. Default: 16.")
    @Nullable
    String unit;

    @Option(names = "--partitions", paramLabel = "SIZE,...", split = ",", description = "Block sizes for partitions.")
    List<String> partitions = new ArrayList<>();

    @Option(
            names = "--option",
            paramLabel = "KEY=VALUE",
            mapFallbackValue = "true",
            description = "Any option of an allocator.")
    Map<String, String> options = new LinkedHashMap<>();

    @Option(names = "--cluster", paramLabel = "FILE", description = "Take heap, allocator and partitions from a node.")
    @Nullable
    String cluster;

    @Option(names = "--node", paramLabel = "N", description = "Which node of the cluster file. Default: 1.")
    int nodeId = 1;

    @Option(names = "--steps", description = "Print each search, split and merge, and the map after each operation.")
    boolean steps;

    @Option(names = "--addresses", description = "Print only each request's offset, or -1.")
    boolean addresses;

    @Option(names = "--csv", description = "Print the table as CSV.")
    boolean csv;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(names = "--detail", description = "Print JSON, with a time series and memory maps.")
    boolean detail;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "Write a page of charts, on which to step through the heap.")
    @Nullable
    Path page;

    @Override
    public Integer call() {
        OutputOptions.check(spec, "--report", page);
        if (addresses && page != null) {
            throw new InputException("--addresses measures nothing, so there is nothing for --report to show");
        }
        if (Stream.of(steps, addresses, csv, json || detail).filter(on -> on).count() > 1) {
            throw new InputException("choose one of --steps, --addresses, --csv and --json");
        }
        NodeConfig node = node();
        List<String> names = AllocatorSetup.names(allocators.isEmpty() ? List.of(node.allocator()) : allocators);
        if (addresses && names.size() > 1) {
            throw new InputException("--addresses takes one allocator");
        }
        List<Long> partitionBytes = partitions.isEmpty()
                ? node.partitions()
                : partitions.stream()
                        .map(size -> AllocatorSetup.size("--partitions", size, 1))
                        .toList();
        AllocatorSetup.checkOptions(names, options);
        MallocTrace trace = trace();
        long unitBytes = unit == null
                ? Allocator.UNIT_BYTES
                : AllocatorSetup.size("--unit", unit, 1, AllocatorSetup.MAX_UNIT_BYTES);
        long heapBytes = heapBytes(node, trace, partitionBytes, unitBytes);
        List<AllocatorSetup> setups = names.stream()
                .map(name -> new AllocatorSetup(name, heapBytes, unitBytes, partitionBytes, options))
                .toList();
        PrintWriter out = spec.commandLine().getOut();
        if (addresses) {
            AllocStudy.addresses(trace, setups.get(0), offset -> out.print(offset + "\n"));
        } else {
            report(trace, setups, out);
        }
        return 0;
    }

    private NodeConfig node() {
        if (cluster == null) {
            return NodeConfig.of(1);
        }
        return Examples.cluster(cluster).node(nodeId);
    }

    private MallocTrace trace() {
        if (Stream.of(file, ops, workload).filter(Objects::nonNull).count() != 1) {
            throw new InputException("give one of FILE, --ops and --workload; try: alloc --ops '+10,+20,-0' --steps");
        }
        if (ops != null) {
            return ClassroomOps.parse(ops);
        }
        if (workload != null) {
            long count = Numbers.parse("--operations", operations, 1, MallocTrace.MAX_OPERATIONS);
            return AllocPattern.named(workload).generate((int) count, seed);
        }
        MallocTrace trace = MallocTrace.read(Examples.input(Objects.requireNonNull(file)));
        trace.warnings().forEach(spec.commandLine().getErr()::println);
        return trace;
    }

    private long heapBytes(NodeConfig node, MallocTrace trace, List<Long> partitionBytes, long unitBytes) {
        long maxBytes = AllocatorSetup.maxHeapBytes(unitBytes);
        String withUnit = unit == null ? "" : "with --unit " + Sizes.format(unitBytes) + ", ";
        if (heap != null) {
            return AllocatorSetup.size(withUnit + "--heap", heap, unitBytes, maxBytes);
        }
        if (node.heapBytes().isPresent()) {
            String ofNode = Sizes.format(node.heapBytes().getAsLong());
            return AllocatorSetup.size(withUnit + "the node's heap", ofNode, unitBytes, maxBytes);
        }
        long minBytes = file == null ? MIN_EXAMPLE_HEAP_BYTES : MIN_FILE_HEAP_BYTES;
        for (long bytes : partitionBytes) {
            minBytes = Math.max(minBytes, (bytes + unitBytes) * partitionBytes.size());
        }
        return AllocatorSetup.roomyHeapBytes(trace, minBytes, unitBytes);
    }

    private static void printSteps(
            MallocTrace trace, AllocatorSetup setup, LongFunction<String> size, PrintWriter out) {
        AllocSteps steps = new AllocSteps(trace, setup);
        out.println(setup.allocator());
        out.println(MemoryStep.line(steps.map(), size));
        // An error on the output means that its reader, such as 'head', has exited.
        while (steps.hasNext() && !out.checkError()) {
            AllocOutput.step(steps.next(), steps.mapNearChange(), size).print(out, size);
        }
        out.println();
    }

    private static StepCharts stepCharts(MallocTrace trace, List<AllocatorSetup> setups, LongFunction<String> size) {
        StepCharts charts = new StepCharts(size);
        for (AllocatorSetup setup : setups) {
            AllocSteps steps = new AllocSteps(trace, setup);
            boolean hasRoom = true;
            while (hasRoom && steps.hasNext()) {
                hasRoom = charts.add(setup.allocator(), setup, AllocOutput.step(steps.next(), steps.map(), size));
            }
        }
        return charts;
    }

    private void report(MallocTrace trace, List<AllocatorSetup> setups, PrintWriter out) {
        LongFunction<String> size = SizeNotation.of(trace.typedSizes(), heap);
        List<AllocResult> results = new ArrayList<>();
        for (AllocatorSetup setup : setups) {
            if (steps) {
                printSteps(trace, setup, size, out);
            }
            results.add(AllocStudy.measure(trace, setup, TIME_FOR_TIMING));
        }
        if (page != null) {
            AllocCharts.write(page, ops == null ? trace.name() : ops, results, stepCharts(trace, setups, size));
        }
        if (json || detail) {
            AllocOutput.printJson(results, detail, out);
        } else if (csv) {
            AllocOutput.table(results).printCsv(out);
        } else {
            out.println(trace.name() + ": " + trace.operations() + " operations, heap "
                    + Sizes.format(setups.get(0).heapBytes()) + (unit == null ? "" : ", unit " + unit.strip()));
            AllocOutput.table(results).withUnits(AllocOutput.UNITS).printText(out);
            if (unit == null
                    && trace.typedSizes().stream().anyMatch(typed -> Sizes.parse(typed) % Allocator.UNIT_BYTES != 0)) {
                out.println("Sizes are rounded up to units of 16 bytes. --unit 1 takes them as they are.");
            }
            OutputOptions.announce(out, page);
        }
    }
}
