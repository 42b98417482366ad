package dev.backchain.bench.families;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What {@code backlink} and {@code swpr} send to free one graph that has an object on every node, in a square of this side. */
record LargeCycles(int side, int seeds) {
    private static final String COLLECTORS = "backlink,swpr";

    /** {@code published} is what the simulator of SWPR's authors sends for 1,024 objects, when all roots go at once. */
    private record Shape(String name, List<int[]> pointers, double published) {}

    /** Below the heading, the table for dropping all handles at once; below the subheading, the one for two stages. */
    void write(ManualPage page, String heading, String subheading) throws IOException {
        List<String> atOnce = new ArrayList<>(
                List.of("| | `backlink` | `swpr` | SWPR in its authors' simulator |", "|---|--:|--:|--:|"));
        List<String> staged = new ArrayList<>(List.of(
                "| | `backlink`, all but one | `swpr`, all but one | `backlink`, the last | `swpr`, the last |",
                "|---|--:|--:|--:|--:|"));
        String allButOne = drop(1, side * side);
        for (Shape shape : shapes()) {
            List<CompareRow> built = play(shape, "");
            List<CompareRow> all = play(shape, drop(0, side * side) + "expect objects 0\n");
            List<CompareRow> first = play(shape, allButOne);
            List<CompareRow> last = play(shape, allButOne + drop(0, 1) + "expect objects 0\n");
            atOnce.add(ManualPage.row(shape.name, median(shape, built, all), String.valueOf(shape.published)));
            staged.add(ManualPage.row(shape.name, median(shape, built, first), median(shape, first, last)));
        }
        page.replaceTable(heading, atOnce);
        page.replaceTable(subheading, staged);
    }

    private List<Shape> shapes() {
        int size = side * side;
        List<int[]> ring = new ArrayList<>();
        List<int[]> list = new ArrayList<>();
        List<int[]> grid = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            ring.add(new int[] {i, (i + 1) % size});
            linkBothWays(list, i, i + 1, i + 1 < size);
            linkBothWays(grid, i, i + 1, (i + 1) % side != 0);
            linkBothWays(grid, i, i + side, i + side < size);
        }
        return List.of(
                new Shape("Ring", ring, 20.5),
                new Shape("Doubly linked list", list, 19.5),
                new Shape("Grid", grid, 17.9));
    }

    private static void linkBothWays(List<int[]> pointers, int one, int other, boolean exists) {
        if (exists) {
            pointers.add(new int[] {one, other});
            pointers.add(new int[] {other, one});
        }
    }

    private static String drop(int first, int end) {
        return IntStream.range(first, end)
                .mapToObj(i -> " o" + i)
                .collect(Collectors.joining("", "gc off\ndrop", "\ngc on\nsettle\n"));
    }

    private List<CompareRow> play(Shape shape, String ending) throws IOException {
        int size = side * side;
        List<Integer> homes =
                new ArrayList<>(IntStream.rangeClosed(1, size).boxed().toList());
        Collections.shuffle(homes, new Random(size));
        StringBuilder text = new StringBuilder("nodes " + size + "\ngc off\n");
        for (int i = 0; i < size; i++) {
            text.append(homes.get(i) + ": new o" + i + " slots=4\n");
        }
        int[] slotsUsed = new int[size];
        shape.pointers.forEach(pointer ->
                text.append("set o" + pointer[0] + "." + slotsUsed[pointer[0]]++ + " o" + pointer[1] + "\n"));
        Path file = Files.writeString(Files.createTempFile("cycles", ".scn"), text + "gc on\nsettle\n" + ending);
        try {
            return CompareRow.run(file.toString(), "--collector " + COLLECTORS + " --seed 1.." + seeds);
        } finally {
            Files.delete(file);
        }
    }

    /** One cell for each collector: the median over the seeds of what the longer scenario adds, for each pointer. */
    private static String median(Shape shape, List<CompareRow> shorter, List<CompareRow> longer) {
        List<String> cells = new ArrayList<>();
        for (String collector : COLLECTORS.split(",", -1)) {
            double[] added = IntStream.range(0, longer.size())
                    .filter(i -> longer.get(i).text("collector").equals(collector))
                    .mapToDouble(i -> longer.get(i).figure("collectorMessages")
                            - shorter.get(i).figure("collectorMessages"))
                    .sorted()
                    .toArray();
            cells.add(String.format(Locale.ROOT, "%.1f", added[added.length / 2] / shape.pointers.size()));
        }
        return String.join(" | ", cells);
    }
}
