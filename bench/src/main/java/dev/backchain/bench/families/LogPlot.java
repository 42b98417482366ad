package dev.backchain.bench.families;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Lines on two logarithmic axes, as SVG. A chart library would need fonts and a display, and its output would vary with them. */
final class LogPlot {
    record Dot(double x, double y) {}

    private record Curve(String name, List<Dot> dots) {}

    /** Okabe and Ito's colours. */
    private static final List<String> COLOURS =
            List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

    private static final List<String> DASHES = List.of("none", "8 4", "2 3", "12 3 2 3", "5 2", "14 4", "2 6");
    private static final int WIDTH = 640;
    private static final int HEIGHT = 310;
    private static final int LEFT = 70;
    private static final int RIGHT = 480;
    private static final int TOP = 44;
    private static final int BOTTOM = 260;
    private static final int MARGIN = 14;

    private final String title;
    private final String across;
    private final List<Curve> curves = new ArrayList<>();
    private final StringBuilder svg = new StringBuilder();

    /** The texts must hold no markup. */
    LogPlot(String title, String across) {
        this.title = title;
        this.across = across;
    }

    /** All values are positive, and every curve has the same x. */
    void add(String name, List<Dot> dots) {
        curves.add(new Curve(name, dots));
    }

    String draw() {
        DoubleSummaryStatistics ys = curves.stream()
                .flatMap(curve -> curve.dots.stream())
                .mapToDouble(dot -> Math.log10(dot.y))
                .summaryStatistics();
        int lowest = (int) Math.floor(ys.getMin());
        int highest = Math.max(lowest + 1, (int) Math.ceil(ys.getMax()));
        svg.setLength(0);
        line("<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'", WIDTH, HEIGHT);
        line("  font-family='sans-serif' font-size='13' fill='#1b2430'><title>%s</title>", title);
        line("<rect width='100%%' height='100%%' fill='white'/>");
        line("<text x='12' y='24' font-size='14' font-weight='bold'>%s</text>", title);
        for (int power = lowest; power <= highest; power++) {
            double y = y(power, lowest, highest);
            line("<path d='M%d %.1fH%d' stroke='#d9dee6'/>", LEFT, y, RIGHT);
            label(
                    LEFT - 8,
                    y + 4,
                    "end",
                    String.format(
                            Locale.ROOT, "%,." + Math.max(0, -power) + "f", BigDecimal.ONE.scaleByPowerOfTen(power)));
        }
        for (Dot dot : curves.get(0).dots) {
            label(x(dot), BOTTOM + 18, "middle", String.format(Locale.ROOT, "%,.0f", dot.x));
        }
        label((LEFT + RIGHT) / 2.0, BOTTOM + 38, "middle", across);
        for (int number = curves.size() - 1; number >= 0; number--) {
            curve(number, lowest, highest);
        }
        line("</svg>");
        return svg.toString();
    }

    private void curve(int number, int lowest, int highest) {
        Curve curve = curves.get(number);
        List<String> places = curve.dots.stream()
                .map(dot -> String.format(Locale.ROOT, "%.1f %.1f", x(dot), y(Math.log10(dot.y), lowest, highest)))
                .toList();
        int keyY = TOP + 10 + 22 * number;
        line(
                "<path d='M%s M%d %dh30' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>",
                String.join(" L", places), RIGHT + 16, keyY, COLOURS.get(number), DASHES.get(number));
        line(
                "<path d='%s' stroke='%s' stroke-width='6' stroke-linecap='round'/>",
                places.stream().map(place -> "M" + place + "h0").collect(Collectors.joining()), COLOURS.get(number));
        label(RIGHT + 54, keyY + 4, "start", curve.name);
    }

    private double x(Dot dot) {
        List<Dot> dots = curves.get(0).dots;
        double share = Math.log(dot.x / dots.get(0).x) / Math.log(dots.get(dots.size() - 1).x / dots.get(0).x);
        return LEFT + MARGIN + share * (RIGHT - LEFT - 2 * MARGIN);
    }

    private static double y(double power, int lowest, int highest) {
        return BOTTOM - (power - lowest) / (highest - lowest) * (BOTTOM - TOP);
    }

    private void label(double x, double y, String anchor, String text) {
        line("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, text);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void line(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
