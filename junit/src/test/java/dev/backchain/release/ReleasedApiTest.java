package dev.backchain.release;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javassist.bytecode.AnnotationDefaultAttribute;
import javassist.bytecode.ClassFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Has japicmp compare today's classes with the released API. It is in this module because this one sees all others. */
class ReleasedApiTest {
    private static final Path RELEASED = Path.of("src/test/resources/released-api");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"8b846d9", "3dadb6b"})
    void nothingThatWasReleasedIsBroken(String commit) throws IOException {
        assertThat(breaksOf(Files.readString(RELEASED.resolve(commit + ".txt"))))
                .isEmpty();
    }

    /** Leaves the listing that a release adds to the earlier ones. */
    @Test
    void todaysListingCanServeAsTheNextBaseline() throws IOException {
        String today = PublicApi.list(Path.of(".."));
        Files.writeString(Files.createDirectories(Path.of("target")).resolve("api.txt"), today);
        assertThat(today).contains(" settle ()V ").doesNotContain(" controller ()");
        assertThat(breaksOf(today)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "' settle ()V'|' rest ()V'|METHOD_REMOVED",
                "cluster.Fate |cluster.Doom |CLASS_REMOVED",
                "public,final dev.backchain.cluster.Faults|public dev.backchain.cluster.Faults|CLASS_NOW_NOT_EXTENDABLE",
                "'  public,abstract isQuiet ()Z - -\n'|''|METHOD_ADDED_TO_INTERFACE",
                "()Ljava/util/List<Ldev/backchain/cluster/NodeStats;>;|()Ljava/util/List<Ljava/lang/Long;>;|GENERICS"
            })
    void aBreakIsNoticed(String today, String once, String change) throws IOException {
        assertThat(breaksOf(Files.readString(RELEASED.resolve("8b846d9.txt")).replace(today, once)))
                .anyMatch(line -> line.contains(change));
    }

    private List<String> breaksOf(String listing) throws IOException {
        List<ClassFile> before = ApiListing.read(listing);
        List<ClassFile> now = new ArrayList<>();
        for (ClassFile type : before) {
            ClassFile present = PublicApi.load(type.getName());
            if (present != null) {
                now.add(present);
            }
        }
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.getClassPathEntries()
                .addAll(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));
        List<String> breaks = new ArrayList<>();
        for (JApiClass type :
                new JarArchiveComparator(options).compare(archive("before", before), archive("now", now))) {
            String name = type.getFullyQualifiedName();
            note(breaks, name, type);
            note(breaks, name, type.getSuperclass());
            type.getInterfaces().forEach(parent -> note(breaks, name + " " + parent.getFullyQualifiedName(), parent));
            type.getFields().forEach(field -> note(breaks, name + "." + field.getName(), field));
            type.getConstructors().forEach(constructor -> note(breaks, "new " + name, constructor));
            type.getMethods().stream()
                    .filter(method -> !isNewOptionalElement(method))
                    .forEach(method -> {
                        note(breaks, name + "." + method.getName(), method);
                        note(breaks, name + "." + method.getName(), method.getReturnType());
                        method.getParameters()
                                .forEach(parameter -> note(breaks, name + "." + method.getName(), parameter));
                    });
        }
        return breaks;
    }

    /** japicmp takes it for an abstract method, though whoever uses the annotation can leave it out. */
    private static boolean isNewOptionalElement(JApiMethod method) {
        return method.getOldMethod().isEmpty()
                && method.getNewMethod().orElseThrow().getMethodInfo2().getAttribute(AnnotationDefaultAttribute.tag)
                        != null;
    }

    private static void note(List<String> breaks, String where, JApiCompatibility element) {
        element.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                .forEach(change -> breaks.add(where + ": " + change.getType()));
    }

    private JApiCmpArchive archive(String name, List<ClassFile> types) throws IOException {
        Path jar = folder.resolve(name + ".jar");
        ApiListing.writeJar(types, jar);
        return new JApiCmpArchive(jar.toFile(), name);
    }
}
