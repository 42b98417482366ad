package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.protocol.Ids;
import dev.backchain.text.Suggest;
import dev.backchain.workload.scenario.Statement.New;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The labels that the statements so far have introduced, with what the parser knows of their objects' sizes. */
final class DeclaredLabels {
    private static final Pattern MEMBER = Pattern.compile("(.+)\\[(0|[1-9]\\d{0,8})]");

    /** A group is here too, with the size of each of its objects. */
    private final Map<String, New> objects = new LinkedHashMap<>();

    private final Map<String, Integer> groupSizes = new HashMap<>();

    static String member(String group, int index) {
        return group + "[" + index + "]";
    }

    /** Oldest first, and without the members of groups. */
    Set<String> all() {
        return Collections.unmodifiableSet(objects.keySet());
    }

    void add(Statement statement) {
        String label = statement.defines();
        if (statement instanceof New object) {
            objects.put(object.label(), object);
        } else if (statement instanceof Statement.NewAll it) {
            objects.put(it.group(), new New(it.node(), it.group(), it.slots(), it.bytes()));
            groupSizes.put(it.group(), it.count());
        } else if (label != null) {
            objects.put(label, ofUnknownSize(label));
        }
    }

    void remove(String label) {
        objects.remove(label);
        groupSizes.remove(label);
    }

    boolean contains(String label) {
        return objects.containsKey(label) || findMember(label) != null;
    }

    boolean isGroup(String label) {
        return groupSizes.containsKey(label);
    }

    /** Throws if a member of such a group would get a label that is already in use. */
    void checkMembersAreFree(String group, int count) {
        for (int index = 0; index < count; index++) {
            if (objects.containsKey(member(group, index))) {
                throw new InputException(
                        "the label " + Suggest.quote(member(group, index)) + " already names an object");
            }
        }
    }

    /**
     * The declaration of a label. An object id is accepted as a label, since another client's objects have no other
     * name.
     */
    New object(String label) {
        if (isGroup(label)) {
            throw new InputException(Suggest.quote(label) + " is a group; its objects are " + member(label, 0) + " to "
                    + member(label, groupSizes.getOrDefault(label, 1) - 1));
        }
        New object = objects.containsKey(label) ? objects.get(label) : findMember(label);
        if (object == null && Ids.parse(label) != 0) {
            return ofUnknownSize(label);
        }
        if (object == null) {
            String hint = Suggest.hint(label, objects.keySet());
            throw new InputException("unknown label " + Suggest.quote(label)
                    + (hint.isEmpty() ? "; no earlier 'new' or 'as' defines it" : hint));
        }
        return object;
    }

    private @Nullable New findMember(String label) {
        Matcher member = groupSizes.isEmpty() ? null : MEMBER.matcher(label);
        if (member == null
                || !member.matches()
                || Integer.parseInt(member.group(2)) >= groupSizes.getOrDefault(member.group(1), 0)) {
            return null;
        }
        New each = Objects.requireNonNull(objects.get(member.group(1)));
        return new New(each.node(), label, each.slots(), each.bytes());
    }

    /** A declaration for an object that the scenario finds and does not allocate, so that its size is unknown. */
    private static New ofUnknownSize(String label) {
        return new New(Statement.ANY_NODE, label, Limits.MAX_SLOTS, Limits.MAX_SCALAR_BYTES);
    }
}
