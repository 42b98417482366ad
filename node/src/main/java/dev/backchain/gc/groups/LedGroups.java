package dev.backchain.gc.groups;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.TerminationDetector;
import dev.backchain.gc.groups.GroupMessage.Join;
import dev.backchain.gc.groups.GroupMessage.Kind;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/** The groups that this node leads, at most one of each level. */
final class LedGroups {
    private final CollectorContext context;

    /** A leader is a member too, and begins each wave on the detector of its own marking. */
    private final LongFunction<Optional<TerminationDetector>> ownTermination;

    private final List<GroupLeader> leaders = new ArrayList<>(0);
    private long formed;

    LedGroups(CollectorContext context, LongFunction<Optional<TerminationDetector>> ownTermination) {
        this.context = context;
        this.ownTermination = ownTermination;
    }

    int size() {
        return leaders.size();
    }

    /** A group that the asker has yet to join starts marking after this request, and so does for it. */
    void onRequest(int from, int level) {
        if (leaders.stream()
                .anyMatch(leader ->
                        leader.join.level() >= level && leader.isAwaiting(from) && leader.join.isComplete(context))) {
            return;
        }
        leaders.stream()
                .filter(leader -> leader.join.level() == level)
                .findFirst()
                .ifPresentOrElse(leader -> leader.isWantedAgain = true, () -> form(level));
    }

    void onJoined(int from, long group) {
        find(group).ifPresent(leader -> leader.onJoined(from));
    }

    /** Forms the group anew without one of the two nodes that cannot talk. The leader itself always stays. */
    void onStalled(int from, long group, int silent) {
        find(group).ifPresent(leader -> {
            leaders.remove(leader);
            leader.dissolve(Kind.CANCEL);
            IntList members = new IntArrayList(leader.join.members());
            members.rem(silent == context.self() ? from : silent);
            members.removeIf((int life) -> context.isSilent(life) || context.isExcluded(life));
            form(leader.join.level(), members).isWantedAgain = leader.isWantedAgain;
        });
    }

    void advance() {
        for (GroupLeader leader : List.copyOf(leaders)) {
            if (ownTermination
                    .apply(leader.join.group())
                    .filter(leader::advance)
                    .isPresent()) {
                leaders.remove(leader);
                if (leader.isWantedAgain) {
                    form(leader.join.level());
                }
            }
        }
    }

    private void form(int level) {
        form(level, Levels.members(context, level));
    }

    private GroupLeader form(int level, IntList members) {
        GroupLeader leader =
                new GroupLeader(context, new Join(GroupMessage.groupId(++formed, context.self()), level, members));
        leaders.add(leader);
        return leader;
    }

    private Optional<GroupLeader> find(long group) {
        return leaders.stream().filter(leader -> leader.join.group() == group).findFirst();
    }
}
