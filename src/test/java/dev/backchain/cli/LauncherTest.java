package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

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
            printf '#!/bin/sh\\nprintf "[%%s]" "$(locale charmap)" "$@"\\n' > bin/java
            printf '#!/bin/sh\\necho maven ran\\n' > bin/mvn
            chmod +x bin/*
            touch -d '2 hours ago' src/target/backchain.jar examples
            touch -d '1 hour ago' src/target/launcher.stamp
            export JAVA_HOME=$root PATH=$root/bin:$PATH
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
