package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.input.InputKind;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The launcher in a checkout with an awkward name, and with a Java and a Maven that only tell how they were called. */
@EnabledOnOs(OS.LINUX)
class LauncherTest {
    /** The shell makes and removes the folder, since this JVM's locale may not be able to name it. */
    private static final String CHECKOUT = """
            set -e
            root="$PWD/Übung 1"
            trap 'rm -r "$root"' EXIT
            mkdir -p "$root"/{bin,src/target,examples/junit-project/target}
            cp "$1" "$root"
            cd "$root"
            printf '#!/bin/sh\\nprintf "[%%s]" "$(locale charmap)" "$@"\\necho "$*" >> "$CALLS"\\n' > bin/java
            printf '#!/bin/sh\\necho maven ran\\n' > bin/mvn
            chmod +x bin/*
            touch -d '2 hours ago' src/target/backchain.jar examples
            touch -d '1 hour ago' src/target/launcher.stamp
            export CALLS=$PWD/bin/calls JAVA_HOME=$root PATH=$root/bin:$PATH
            """;

    @TempDir
    Path folder;

    @Test
    void givesJavaALocaleInWhichItCanOpenAnyFile() throws Exception {
        for (String locale : new String[] {"LC_ALL=C", "LANG=xx_XX.UTF-8", ""}) {
            assertThat(run("env -u LANG -u LC_ALL -u LC_CTYPE " + locale + " ./backchain run 'café 1.scn'"))
                    .contains("[UTF-8]", "/Übung 1/src/target/backchain.jar]", "[run][café 1.scn]");
        }
    }

    @Test
    void buildsForAChangedExampleButNotForTheExampleProject() throws Exception {
        assertThat(run("touch examples/junit-project/target/x; ./backchain")).doesNotContain("maven ran");
        assertThat(run("touch examples/new.scn; ./backchain")).contains("maven ran");
    }

    @Test
    void leavesTheChoiceOfCollectorToAUserWhoMakesOne() throws Exception {
        assertThat(run("./backchain")).contains("[-XX:+UseSerialGC]", "[--enable-native-access=ALL-UNNAMED]");
        for (String variable :
                new String[] {"BACKCHAIN_JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"}) {
            assertThat(run(variable + "='-Xmx1g -XX:+UseG1GC' ./backchain"))
                    .contains("Main]")
                    .doesNotContain("SerialGC");
        }
    }

    /** Each file has the start that is given, and is then padded until it counts as large. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "TRACE|run.txt|printf 'a T0 O1 S16 N1\\n'",
                "TRACE|run.csv|printf '%% a comment\\r\\r  +\\tt0\\to1\\r'",
                "TRACE|packed|(echo 'a T0 O1 S16 N1'; seq 99999) > plain; gzip < plain",
                "TRACE|wide|(echo 'a T0 O1 S16 N1'; seq 99999) > plain; iconv -t UTF-16 plain",
                "EDGES|edges.trace|printf '# a T0 O1\\n1 2\\n2 3\\n'",
                "COLUMNS|names.trace|printf 'a b1 c2\\n%.0s' {1..50}",
                "HPROF|dump.trace.gz|printf 'JAVA PROFILE 1.0.2\\0'"
            })
    void tellsALargeTraceFromALargeGraphAsReplayDoes(InputKind kind, String name, String start) throws Exception {
        String file = folder.resolve(name).toString();
        String output = run("{ %s; } > '%s'; truncate -s 8M '%2$s'; ./backchain replay '%2$s'".formatted(start, file));
        assertThat(InputFile.of(Path.of(file)).kind()).isEqualTo(kind);
        assertThat(output.contains("[-XX:NewRatio=8]")).as(output).isEqualTo(kind != InputKind.TRACE);
    }

    @Test
    void makesItsArchiveOnceForEachJdk() throws Exception {
        String start = "./backchain >/dev/null; grep -c ArchiveClassesAtExit bin/calls;";
        String upgrade = "touch -d '1 year ago' bin/java;";
        String another = "mkdir -p other/bin; cp -p bin/java other/bin; JAVA_HOME=$PWD/other;";
        assertThat(run(start + start + upgrade + start + another + start + start)
                        .lines())
                .containsExactly("1", "1", "2", "3", "3");
    }

    @Test
    void keepsItsArchiveWhereLinksAreCopies() throws Exception {
        String copyingLn = "printf '#!/bin/sh\\ncp \"$2\" \"$3\"\\n' > bin/ln; chmod +x bin/ln;";
        assertThat(run(copyingLn
                        + "./backchain >/dev/null; ./backchain >/dev/null; grep -c ArchiveClassesAtExit bin/calls"))
                .isEqualTo("1\n");
    }

    @Test
    void neitherBuildsNorTrainsInAReadOnlyCheckout() throws Exception {
        // Root may write anywhere, until it gives that up.
        String humble = "[ $(id -u) != 0 ] || humble='setpriv --bounding-set -dac_override';";
        assumeThat(run(humble + "chmod -w examples; $humble test -w examples || echo denied; chmod +w examples"))
                .isEqualTo("denied\n");
        assertThat(run(humble + "rm src/target/launcher.stamp; chmod -w src/target; $humble ./backchain;"
                        + "chmod +w src/target; cat bin/calls"))
                .contains("Main]")
                .doesNotContain("ArchiveClassesAtExit", "maven ran");
    }

    @Test
    void isNotMisledByCdpath() throws Exception {
        assertThat(run("cd ..; CDPATH=.:/ 'Übung 1/backchain'"))
                .contains("[" + folder.toRealPath() + "/Übung 1/src/target/backchain.jar]");
    }

    private String run(String commands) throws Exception {
        Path script = Files.writeString(folder.resolve("test.sh"), CHECKOUT + commands);
        String launcher = Path.of("../backchain").toAbsolutePath().toString();
        Process process = new ProcessBuilder("bash", script.toString(), launcher)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
