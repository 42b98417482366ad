package dev.backchain;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final String[] NODE = packages("alloc heap dsm gc net node");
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
        "gc, node",
        "net, alloc heap dsm gc node",
        "check, alloc heap net node gc.backlink"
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
