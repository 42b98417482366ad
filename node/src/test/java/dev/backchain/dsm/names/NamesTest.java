package dev.backchain.dsm.names;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.Script;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A binding is a root at its object's home, and a name is found by asking every node. */
class NamesTest {
    private static final String BOUND_ON_ONE = """
            1: new a
            1: bind x a
            1: drop a
            deliver all
            2: new b
            """;

    @Test
    void aBindFindsTheLatestVersionThenAnnouncesAndEndsWhenAllHaveHeard() {
        new Script(2).expect("""
                1: new a
                1: bind x a
                    1 -> 2 SURVEY
                deliver 1 -> 2 SURVEY
                    2 -> 1 SURVEYED
                deliver 2 -> 1 SURVEYED
                    1 -> 2 RETIRE
                    1 -> 2 SURVEY
                deliver all
                    2 -> 1 SURVEYED
                    1: bind x a = ok
                1: drop a
                show 1
                    a: object, named x
                """);
    }

    @Test
    void aLookupFetchesFromTheHome() {
        new Script(2).given(BOUND_ON_ONE).expect("""
                2: lookup x
                    2 -> 1 SURVEY
                deliver all
                    1 -> 2 SURVEYED
                    2 -> 1 FETCH
                    1 -> 2 ANSWER
                    2: lookup x = a
                    2 -> 1 ADOPT a
                2: lookup y
                    2 -> 1 SURVEY
                deliver all
                    1 -> 2 SURVEYED
                    2: lookup y = no-such-name
                """);
    }

    @Test
    void aNewBindingElsewhereMakesTheOldHomeLetGo() {
        new Script(2).given(BOUND_ON_ONE).given("""
                2: bind x b
                deliver 2 -> 1 SURVEY
                deliver 1 -> 2 SURVEYED
                """).expect("""
                deliver 2 -> 1 RETIRE
                    1 frees a
                    1 -> 2 RETIRE
                deliver all
                    1 -> 2 SURVEYED
                    2: bind x b = ok
                """);
    }

    @Test
    void theBindingOfARemoteObjectIsMadeAtItsHome() {
        new Script(2).given("""
                1: new a
                1: send a 2
                1: drop a
                deliver all
                2: bind x a
                deliver 2 -> 1 SURVEY
                """).expect("""
                deliver 1 -> 2 SURVEYED
                    2 -> 1 BIND a
                """).given("""
                2: drop a
                deliver all
                """).expect("""
                show 1
                    a: object, named x
                show 2
                """);
    }

    @Test
    void aLookupFollowsANameThatMovesWhileItsFetchIsUnderWay() {
        lookupOvertakenByABind(new Script(3)).expect("""
                deliver 1 -> 3 ANSWER
                    3 -> 2 SURVEY
                    3 -> 1 SURVEY
                """).given("deliver all").expect("""
                show 3
                    b: proxy, handle
                """);
    }

    @Test
    void withoutThatItFindsNothingThoughTheNameWasBoundAllAlong() {
        lookupOvertakenByABind(new Script(3).without("chase")).expect("""
                deliver 1 -> 3 ANSWER
                    3: lookup x = no-such-name
                """);
    }

    @Test
    void aBindGoesOnWithoutASilentNodeWhichIsToldOnceItIsHeard() {
        new Script(2).given(BOUND_ON_ONE).expect("""
                pause 1
                2: bind x b
                    2 -> 1 SURVEY
                wait 1500
                    2: bind x b = ok
                resume 1
                deliver 2 -> 1 SURVEY
                    1 -> 2 SURVEYED
                    2 -> 1 RETIRE
                deliver 2 -> 1 RETIRE
                    1 frees a
                    1 -> 2 RETIRE
                """);
    }

    @Test
    void aNameThatOnlyASilentNodeMayHaveIsUnreachableAndNotUnbound() {
        new Script(2).given(BOUND_ON_ONE).expect("""
                pause 1
                2: lookup x
                    2 -> 1 SURVEY
                wait 4900
                wait 100
                    2: lookup x = unreachable
                exclude 1 at 2
                2: lookup x
                    2: lookup x = no-such-name
                """);
    }

    @Test
    void anUnbindFreesTheObjectAndLeavesNothingWaiting() {
        Script script = new Script(2).given(BOUND_ON_ONE).expect("""
                2: unbind x
                    2 -> 1 SURVEY
                deliver all
                    1 -> 2 SURVEYED
                    2 -> 1 RETIRE
                    2 -> 1 SURVEY
                    1 frees a
                    1 -> 2 RETIRE
                    1 -> 2 SURVEYED
                    2: unbind x = ok
                """);

        assertThat(script.node(1).counters().getWaits()).isZero();
        assertThat(script.node(2).counters().getWaits()).isZero();
    }

    @Test
    void ofTwoVersionsAtOneTimeAnUnbindWinsAndOtherwiseTheHigherHome() {
        assertThat(new NameVersion(5, 0).isAbove(new NameVersion(5, 2))).isTrue();
        assertThat(new NameVersion(5, 2).isAbove(new NameVersion(5, 1))).isTrue();
        assertThat(new NameVersion(6, 1).isAbove(new NameVersion(5, 0))).isTrue();
        assertThat(new NameVersion(5, 1).isAbove(new NameVersion(5, 1))).isFalse();
    }

    @Test
    void whatASilentNodeHasMissedDoesNotGrowWithNamesThatComeAndGo() {
        UnsentNameUpdates unsent = new UnsentNameUpdates("still bound"::equals);
        unsent.add("still bound", new NameVersion(1, 1), false, 2);
        unsent.add("withdrawn", new NameVersion(2, 0), true, 2);
        for (int i = 0; i < 100; i++) {
            unsent.add("passing " + i, new NameVersion(3 + i, 0), false, 2);
        }

        List<String> names = new ArrayList<>();
        unsent.forEach((name, version) -> names.add(name));
        assertThat(names).containsExactly("still bound", "withdrawn", "passing 98", "passing 99");
    }

    /** Node 3 fetches x from node 1, which has just heard that node 2 has bound it anew. */
    private static Script lookupOvertakenByABind(Script script) {
        return script.given(BOUND_ON_ONE).given("""
                2: bind x b
                deliver 2 -> 1 SURVEY
                deliver 2 -> 3 SURVEY
                deliver 3 -> 2 SURVEYED
                3: lookup x
                deliver 3 -> 1 SURVEY
                deliver 3 -> 2 SURVEY
                deliver 1 -> 3 SURVEYED
                deliver 2 -> 3 SURVEYED
                deliver 1 -> 2 SURVEYED
                deliver 2 -> 1 RETIRE
                deliver 3 -> 1 FETCH
                deliver 1 -> 3 RETIRE
                """);
    }
}
