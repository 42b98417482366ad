package dev.backchain.study;

import dev.backchain.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a command printed. */
record Printed(int status, String out, String err) {
    static Printed by(String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(new PrintWriter(out), new PrintWriter(err), args);
        return new Printed(status, out.toString(), err.toString());
    }

    List<String> lines() {
        return out.lines().map(String::strip).toList();
    }

    /** Every value of a numeric JSON field, in order. */
    List<Double> numbers(String field) {
        Matcher values = Pattern.compile("\"" + field + "\" : ([-.\\dE]+)").matcher(out);
        return values.results().map(value -> Double.valueOf(value.group(1))).toList();
    }
}
