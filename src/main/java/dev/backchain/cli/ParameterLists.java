package dev.backchain.cli;

import dev.backchain.study.compare.Axis;
import dev.backchain.study.compare.AxisValues;
import dev.backchain.text.ParameterValues;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Reads each {@code --param} as {@code compare} does: as a list of numbers, or else of texts. */
final class ParameterLists {
    private static final String NUMBER_OR_RANGE = " *(0|-?[1-9]\\d{0,17})(\\.\\.-?\\d+)? *";

    /** It is refused as a list of numbers, with the advice that it needs. */
    private static final String GROUPED_THOUSANDS = "\\d+(,0\\d\\d)+";

    private final ParameterValues lists;
    private final Map<String, Axis> axesByName = new LinkedHashMap<>();
    private final Map<Axis, List<Long>> values = new TreeMap<>();

    ParameterLists(ParameterValues lists) {
        this.lists = lists;
        lists.all().forEach((name, list) -> {
            List<String> items = Arrays.stream(list.split(",", -1)).distinct().toList();
            boolean numeric =
                    items.stream().allMatch(item -> item.matches(NUMBER_OR_RANGE)) || list.matches(GROUPED_THOUSANDS);
            Axis axis = Axis.parameter(values.size(), name, numeric ? List.of() : items);
            axesByName.put(name, axis);
            values.put(
                    axis,
                    numeric
                            ? NumberLists.numbers("--param " + name, list, Long.MIN_VALUE, Long.MAX_VALUE)
                            : LongStream.range(0, items.size()).boxed().toList());
        });
    }

    Map<Axis, List<Long>> axes() {
        return values;
    }

    /** The parameters of one run. */
    ParameterValues at(AxisValues setting) {
        ParameterValues chosen = lists;
        for (Map.Entry<String, Axis> each : axesByName.entrySet()) {
            chosen = chosen.with(each.getKey(), each.getValue().word(setting.get(each.getValue())));
        }
        return chosen;
    }

    ParameterValues first() {
        Map<Axis, Long> firsts = new TreeMap<>();
        values.forEach((axis, list) -> firsts.put(axis, list.get(0)));
        return at(new AxisValues(firsts));
    }
}
