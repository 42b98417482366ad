package dev.backchain;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.GeneralCodingRules;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.runtime.socket.NodeMain;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final List<String> WINGS =
            List.of("cli", "view", "study", "workload", "cluster", "runtime", "check");
    private static final String[] NODE = packages("alloc heap dsm gc net node plugin references");
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.backchain");

    private static String[] packages(String names) {
        return Arrays.stream(names.split(" "))
                .map(name -> "dev.backchain." + name + "..")
                .toArray(String[]::new);
    }

    @ParameterizedTest
    @CsvSource({
        "alloc, heap dsm gc net node",
        "heap, dsm gc net node",
        "dsm, gc node",
        "dsm.names, dsm.session",
        "dsm.access, dsm.session dsm.names",
        "dsm.references, dsm.session dsm.names dsm.access",
        "gc, node references",
        "references, node",
        "plugin, alloc heap dsm gc net node references",
        "net, alloc heap dsm gc node",
        "check, alloc heap net node gc.backlink gc.classic gc.marksweep gc.cycles gc.trial gc.timestamps gc.central",
        "check, gc.swpr gc.groups references.listing references.counting references.indirect"
    })
    void packagesDependOneWay(String user, String forbidden) {
        noClasses()
                .that()
                .resideInAnyPackage(packages(user))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(forbidden))
                .check(CLASSES);
    }

    @Test
    void aWingUsesOnlyThoseBelowIt() {
        for (int wing = 1; wing < WINGS.size(); wing++) {
            packagesDependOneWay(WINGS.get(wing), String.join(" ", WINGS.subList(0, wing)));
        }
    }

    @Test
    void everyClassIsInAWingOrALowerModule() {
        classes()
                .should()
                .resideInAnyPackage(packages(String.join(" ", WINGS)
                        + " alloc heap dsm gc net node plugin references protocol config text junit"))
                .check(CLASSES);
    }

    /** The exception and the limits are released in {@code config}, and reading text needs both. */
    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.backchain.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(
                        resideInAPackage("dev.backchain.text"), belongToAnyOf(InputException.class, Limits.class))
                .check(CLASSES);
    }

    /** A node's process is a program of its own, which reports through its standard streams. */
    @Test
    void onlyTheCommandLinePrints() {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages("cli"))
                .and()
                .doNotBelongToAnyOf(NodeMain.class)
                .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
                .check(CLASSES);
    }

    /** A V8 snapshot is JSON, so its reader needs Jackson too. */
    @Test
    void onlyViewsFormatResults() {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages("cli view workload.snapshot"))
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.PrintWriter|com\\.fasterxml\\..*")
                .check(CLASSES);
    }

    @Test
    void aNodeOwnsNoThreadSocketClockOrRandomSource() {
        noClasses()
                .that()
                .resideInAnyPackage(NODE)
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "java\\.lang\\.Thread|java\\.(net|time|util\\.concurrent)\\..*|io\\.netty\\..*|.*Random.*")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .check(CLASSES);
    }

    @Test
    void aNodeHasNoStaticState() {
        fields().that()
                .areDeclaredInClassesThat()
                .resideInAnyPackage(NODE)
                .and()
                .areStatic()
                .should()
                .beFinal()
                .check(CLASSES);
    }
}
