package dev.backchain.text;

import dev.backchain.config.InputException;
import java.io.EOFException;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** The bytes of a file, unpacked if they are gzip. Every failure is an {@link InputException}. */
public final class ByteInput extends InputStream {
    private static final int MAX_PEEKED_BYTES = 512;

    private final String name;
    private final long sizeBytes;
    private final CountingStream file;
    private final PushbackInputStream content;
    private final boolean gzip;

    private ByteInput(String name, InputStream source, long sizeBytes) throws IOException {
        this.name = name;
        this.sizeBytes = sizeBytes;
        file = new CountingStream(source);
        PushbackInputStream raw = new PushbackInputStream(file, MAX_PEEKED_BYTES);
        byte[] magic = raw.readNBytes(2);
        raw.unread(magic);
        gzip = Arrays.equals(magic, new byte[] {0x1f, (byte) 0x8b});
        content = gzip ? new PushbackInputStream(new GZIPInputStream(raw, 1 << 16), MAX_PEEKED_BYTES) : raw;
    }

    /** Opens a file or a pipe. */
    public static ByteInput open(Path path) {
        String name = path.toString();
        if (Files.isDirectory(path)) {
            throw new InputException(name + ": this is a folder, not a file");
        }
        if (Files.notExists(path)) {
            throw new InputException(name + ": no such file" + hintAtSimilarFile(path));
        }
        try {
            long sizeBytes = Files.isRegularFile(path) ? Files.size(path) : 0;
            return of(name, streamOf(path), sizeBytes);
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    /** Wraps a stream, and closes it in the end. Error messages call it {@code name}. */
    public static ByteInput of(String name, InputStream source, long sizeBytes) {
        try {
            return new ByteInput(name, source, sizeBytes);
        } catch (IOException e) {
            try {
                source.close();
            } catch (IOException alsoFailed) {
                e.addSuppressed(alsoFailed);
            }
            throw failure(name, e);
        }
    }

    private static InputStream streamOf(Path path) throws IOException {
        // Files.newInputStream seeks, which fails on a pipe. FileInputStream cannot open a file inside a jar.
        return Files.isRegularFile(path) ? Files.newInputStream(path) : new FileInputStream(path.toString());
    }

    private static String hintAtSimilarFile(Path path) {
        Path folder = path.toAbsolutePath().getParent();
        String[] siblings = folder == null ? null : new File(folder.toString()).list();
        if (siblings == null) {
            return "";
        }
        Arrays.sort(siblings);
        return Suggest.hint(String.valueOf(path.getFileName()), Arrays.asList(siblings));
    }

    static InputException failure(String name, IOException e) {
        if (e instanceof EOFException) {
            return new InputException(name + ": the gzip data is cut short");
        }
        if (e instanceof ZipException) {
            return new InputException(name + ": the gzip data is corrupt (" + e.getMessage() + ")");
        }
        String cause = e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
        return new InputException(name + ": cannot be read: " + cause);
    }

    /** The name that error messages use. */
    public String name() {
        return name;
    }

    /** The file's size as stored, or 0 for a pipe. */
    public long sizeBytes() {
        return sizeBytes;
    }

    /** How much of {@link #sizeBytes()} has been read. */
    public long bytesRead() {
        return file.count;
    }

    /** Returns up to 512 of the next bytes, without consuming them. */
    public byte[] peek() {
        try {
            byte[] head = content.readNBytes(MAX_PEEKED_BYTES);
            content.unread(head);
            return head;
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        try {
            return content.read(into, offset, length);
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    @Override
    public void close() {
        try {
            content.close();
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    private static final class CountingStream extends InputStream {
        private final InputStream source;
        private long count;

        CountingStream(InputStream source) {
            this.source = source;
        }

        @Override
        public int read() throws IOException {
            int next = source.read();
            count += next < 0 ? 0 : 1;
            return next;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int got = source.read(into, offset, length);
            count += Math.max(got, 0);
            return got;
        }

        // GZIPInputStream reads a concatenated member only if bytes are available. On a slow pipe none might be yet.
        @Override
        public int available() {
            return 1;
        }

        @Override
        public void close() throws IOException {
            source.close();
        }
    }
}
