package dev.backchain.view.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class TableTest {
    @Test
    void alignsTextLeftAndFiguresRight() {
        Table table = new Table("name", "bytes", "share")
                .row("日本", 1_234_567L, Table.decimal(1234.56, 1))
                .row("a\nb", -100, Table.decimal(Double.NaN, 1));
        assertThat(lines(table::printText))
                .containsExactly("name      bytes    share", "日本  1,234,567  1,234.6", "a b        -100");
    }

    @Test
    void csvKeepsTextTextAndFiguresBare() {
        Table table = new Table("=a", "b")
                .row("+10", -5)
                .row(" @x", 1e-7)
                .row("say \"a,b\"", 1_000_000)
                .row("-1;=2", Table.decimal(2, 2));
        assertThat(lines(table::printCsv))
                .containsExactly(
                        "'=a,b", "'+10,-5", "' @x,0.00000010", "\"say \"\"a,b\"\"\",1000000", "\"'-1;=2\",2.00");
    }

    @Test
    void refusesARowOfTheWrongLength() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Table("a", "b").row(1));
    }

    private static List<String> lines(Consumer<PrintWriter> print) {
        StringWriter text = new StringWriter();
        print.accept(new PrintWriter(text));
        return text.toString().lines().toList();
    }
}
