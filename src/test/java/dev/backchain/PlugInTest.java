package dev.backchain;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Reclaimer;
import dev.backchain.gc.TerminationDetector;
import dev.backchain.gc.Timer;
import dev.backchain.heap.BlockWords;
import dev.backchain.heap.Blocks;
import dev.backchain.heap.HeapListener;
import dev.backchain.heap.PointerListener;
import dev.backchain.heap.PointerWords;
import dev.backchain.heap.TrackingKind;
import dev.backchain.plugin.Plan;
import dev.backchain.protocol.RecordReader;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** What these algorithms can do, a user's can: they use the plug-in types, and nothing of them that is marked internal. */
class PlugInTest {
    private static final String[] PLUGGED_IN = {
        "dev.backchain.gc.cycles",
        "dev.backchain.gc.trial",
        "dev.backchain.gc.timestamps",
        "dev.backchain.gc.central",
        "dev.backchain.gc.swpr",
        "dev.backchain.gc.groups",
        "dev.backchain.references.indirect"
    };
    private static final Class<?>[] PUBLIC = {
        Collector.class,
        CollectorContext.class,
        CollectorPlan.class,
        MessageKind.class,
        Pacer.class,
        Reclaimer.class,
        Timer.class,
        Blocks.class,
        HeapListener.class,
        TrackingKind.class,
        RecordReader.class,
        Plan.class,
        TerminationDetector.class,
        PointerListener.class,
        BlockWords.class,
        PointerWords.class,
        ReferencePlan.class,
        ReferenceProtocol.class,
        ReferenceContext.class
    };
    private static final Pattern INTERNAL_MEMBER =
            Pattern.compile("(?s)/\\*\\*[\\s*]*Internal(?:(?!\\*/).)*\\*/[^(=}/]*?(\\w+) ?[(=]");

    @Test
    void theRivalsUseOnlyThePlugInTypes() throws IOException {
        JavaClasses pluggedIn = new ClassFileImporter().importPackages(PLUGGED_IN);
        JavaClasses builtIn = new ClassFileImporter().importPackages("dev.backchain.gc.marksweep");
        for (ArchRule rule : rules()) {
            rule.check(pluggedIn);
            assertThat(rule.evaluate(builtIn).hasViolation())
                    .as("mark-sweep breaks: %s", rule.getDescription())
                    .isTrue();
        }
    }

    private static List<ArchRule> rules() throws IOException {
        Set<String> internal = internalMembers();
        return List.of(
                classes()
                        .should()
                        .onlyDependOnClassesThat(belongToAnyOf(PUBLIC)
                                .or(resideInAnyPackage(PLUGGED_IN))
                                .or(resideInAnyPackage("", "java..", "it.unimi.dsi.fastutil..", "org.jspecify.."))),
                noClasses()
                        .should()
                        .accessTargetWhere(describe(
                                "it is internal",
                                (JavaAccess<?> access) -> internal.contains(
                                        access.getTargetOwner().getName() + "." + access.getName()))),
                noMethods()
                        .that(describe(
                                "override an internal method",
                                (JavaMethod method) -> method.getOwner().getAllRawInterfaces().stream()
                                        .anyMatch(type -> internal.contains(type.getName() + "." + method.getName()))))
                        .should()
                        .bePublic()
                        .allowEmptyShould(true));
    }

    private static Set<String> internalMembers() throws IOException {
        Set<String> members = new HashSet<>();
        for (Class<?> type : PUBLIC) {
            String module = type.equals(RecordReader.class) ? "protocol" : "node";
            Path source = Path.of("..", module, "src/main/java", type.getName().replace('.', '/') + ".java");
            INTERNAL_MEMBER
                    .matcher(Files.readString(source))
                    .results()
                    .forEach(member -> members.add(type.getName() + "." + member.group(1)));
        }
        return members;
    }
}
