package dev.backchain.docs;

import dev.backchain.cli.Main;
import dev.backchain.runtime.socket.JavaCommand;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Runs all commands in one other JVM, since only a new process can have another working folder. */
final class Terminal implements AutoCloseable {
    record Result(int status, String output) {}

    private final Path folder;
    private final Process process;
    private final DataOutputStream orders;
    private final DataInputStream results;

    Terminal(Path folder) throws IOException {
        this.folder = folder;
        List<String> command = new ArrayList<>(JavaCommand.of(Terminal.class));
        command.add(1, "-XX:TieredStopAtLevel=1");
        process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        orders = new DataOutputStream(process.getOutputStream());
        results = new DataInputStream(process.getInputStream());
    }

    public static void main(String[] unused) throws IOException {
        DataInputStream orders = new DataInputStream(System.in);
        DataOutputStream results = new DataOutputStream(System.out);
        System.setOut(System.err);
        for (int count = orders.read(); count >= 0; count = orders.read()) {
            String[] args = new String[count];
            for (int i = 0; i < count; i++) {
                args[i] = orders.readUTF();
            }
            System.setIn(new ByteArrayInputStream(orders.readUTF().getBytes(StandardCharsets.UTF_8)));
            StringWriter screen = new StringWriter();
            results.writeInt(Main.run(new PrintWriter(screen), new PrintWriter(screen), args));
            byte[] output = screen.toString().getBytes(StandardCharsets.UTF_8);
            results.writeInt(output.length);
            results.write(output);
            results.flush();
        }
        System.exit(0);
    }

    Result run(List<String> args, String typed) throws IOException {
        orders.write(args.size());
        for (String arg : args) {
            orders.writeUTF(arg);
        }
        orders.writeUTF(typed);
        orders.flush();
        int status = results.readInt();
        return new Result(status, new String(results.readNBytes(results.readInt()), StandardCharsets.UTF_8));
    }

    /** Leaves nothing in the folder but a copy of the examples. */
    void reset(Path examples) throws IOException {
        try (Stream<Path> old = Files.walk(folder)) {
            for (Path file : old.skip(1).sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
        try (Stream<Path> all = Files.walk(examples)) {
            for (Path file :
                    all.filter(path -> !path.toString().contains("target")).toList()) {
                Files.copy(file, folder.resolve("examples").resolve(examples.relativize(file)));
            }
        }
    }

    @Override
    public void close() throws InterruptedException {
        process.destroyForcibly().waitFor();
    }
}
