package dev.backchain.runtime.up;

import dev.backchain.protocol.Secret;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;

/** The folder in which a cluster that stays up keeps its addresses, its secret and its logs. */
public record StateFolder(Path path) {
    public static final String DEFAULT_NAME = ".backchain";

    static final String CLUSTER_FILE = "running.yaml";

    /** Where clients find a supervisor. {@code origin} is the cluster file that it was given, if any. */
    record SupervisorAddress(long pid, int port, String origin) {}

    public StateFolder {
        path = path.toAbsolutePath().normalize();
    }

    /** The folder itself, or the one that {@code up} made when it was run there. */
    public static StateFolder find(Path folder) {
        Path inner = folder.resolve(DEFAULT_NAME);
        return new StateFolder(
                Files.isDirectory(inner) && !Files.exists(folder.resolve(CLUSTER_FILE)) ? inner : folder);
    }

    public Path supervisorLog() {
        return path.resolve("supervisor.log");
    }

    Path nodeLog(int node) {
        return path.resolve("node-" + node + ".log");
    }

    Path clusterFile() {
        return path.resolve(CLUSTER_FILE);
    }

    Path incarnationFile(int node) {
        return path.resolve("node-" + node + ".incarnation");
    }

    /** The secret of nodes on one machine that were started one by one, from a file that names none. */
    Path sharedSecretFile() {
        return path.resolve("nodes.secret");
    }

    /**
     * Takes the lock that a supervisor holds as long as it lives; empty if one does. The system gives it back however
     * its holder dies, so whatever is found under the lock is stale.
     */
    Optional<FileChannel> lock() {
        try {
            create();
            FileChannel file = FileChannel.open(
                    path.resolve("supervisor.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (tryLock(file)) {
                return Optional.of(file);
            }
            file.close();
            return Optional.empty();
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    Path writeNewSecret() {
        write(secretFile(), Secret.generate().reveal() + "\n");
        return secretFile();
    }

    /** Of several nodes that start together, one makes it. */
    void ensureSharedSecret() {
        try {
            Path draft = draft(Secret.generate().reveal() + "\n");
            try {
                Files.createLink(sharedSecretFile(), draft);
            } catch (FileAlreadyExistsException e) {
                return;
            } finally {
                Files.delete(draft);
            }
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** Keeps the live view's address for people, and its token for Prometheus. */
    public void postView(String address, String token) {
        write(viewAddressFile(), address + "\n");
        write(viewTokenFile(), token + "\n");
        write(viewLabelsFile(), "");
    }

    /** Where attached clients leave their labels for the live view. It exists only while there is one. */
    public Path viewLabelsFile() {
        return path.resolve("ui.labels");
    }

    void post(SupervisorAddress address) {
        write(addressFile(), address.pid + "\n" + address.port + "\n" + address.origin + "\n");
    }

    /** Empty if there is none, or it is damaged. */
    Optional<SupervisorAddress> supervisorAddress() {
        try {
            List<String> lines = Files.readAllLines(addressFile());
            return Optional.of(new SupervisorAddress(
                            Long.parseLong(lines.get(0)), Integer.parseInt(lines.get(1)), lines.get(2)))
                    .filter(address -> address.port > 0 && address.port == (char) address.port);
        } catch (IOException | NumberFormatException | IndexOutOfBoundsException e) {
            return Optional.empty();
        }
    }

    /** Removes all that says a cluster is up. The logs stay. */
    void clear() {
        try {
            for (Path file : List.of(
                    addressFile(), clusterFile(), secretFile(), viewAddressFile(), viewTokenFile(), viewLabelsFile())) {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** Replaces a file at one stroke, with one that is on the disk and that only its owner can read. */
    void write(Path file, String text) {
        try {
            Files.move(draft(text), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    EnvironmentFailure unusable(IOException cause) {
        String why = cause instanceof FileAlreadyExistsException
                ? "it is not a folder"
                : cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage();
        return new EnvironmentFailure("cannot keep state in " + path + ": " + why);
    }

    /** A temporary file is its owner's alone from the start. */
    private Path draft(String text) throws IOException {
        create();
        return Files.writeString(
                Files.createTempFile(path, "draft", ".tmp"), text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    }

    private void create() throws IOException {
        if (!Files.isDirectory(path)) {
            Files.createDirectories(path);
            if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
            }
        }
    }

    private static boolean tryLock(FileChannel file) throws IOException {
        try {
            return file.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    private Path secretFile() {
        return path.resolve("running.secret");
    }

    private Path viewAddressFile() {
        return path.resolve("ui.address");
    }

    private Path viewTokenFile() {
        return path.resolve("ui.token");
    }

    private Path addressFile() {
        return path.resolve("supervisor.address");
    }
}
