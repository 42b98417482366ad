package dev.backchain.workload.trace;

import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.text.TextInput;
import dev.backchain.workload.input.InputFile;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Reads a trace on a thread of its own, a bounded way ahead, so that parsing goes on while the nodes work. */
final class ReadAhead implements TraceListener {
    private static final int BLOCK_WORDS = 1 << 15;
    private static final int BLOCKS_AHEAD = 16;

    private record Block(
            Records lines, boolean last, @Nullable RuntimeException error) {}

    private final BlockingQueue<Block> blocks = new ArrayBlockingQueue<>(BLOCKS_AHEAD);
    private Records lines = new Records();

    private ReadAhead() {}

    /**
     * Like {@link TraceReader#read}. The listener is called on the caller's thread, and an error is thrown only after
     * the lines before it have been delivered.
     */
    static void read(InputFile file, TraceListener listener) {
        ReadAhead ahead = new ReadAhead();
        Thread reader = new Thread(() -> ahead.produce(file), "backchain-trace");
        reader.setDaemon(true);
        reader.start();
        try {
            Block block;
            do {
                block = ahead.blocks.take();
                replay(block.lines.reader(), listener);
                if (block.error != null) {
                    throw block.error;
                }
            } while (!block.last);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted while reading " + file.name());
        } finally {
            reader.interrupt();
        }
    }

    private static void replay(RecordReader line, TraceListener listener) {
        while (line.next()) {
            long number = line.word(0);
            switch (line.kind()) {
                case 'a' -> listener.allocate(number, line.word(1), line.word(2), line.number(3), line.number(4));
                case '+' -> listener.addRoot(number, line.word(1), line.word(2));
                case '-' -> listener.removeRoot(number, line.word(1), line.word(2));
                case 'w' -> listener.store(number, line.word(1), line.word(2), line.number(3), line.word(4));
                case 'c' -> listener.storeGlobal(number, line.word(1), line.word(2), line.word(3), line.word(4));
                default -> listener.progress(line.word(0), line.word(1));
            }
        }
    }

    private void produce(InputFile file) {
        RuntimeException error = null;
        try (TextInput input = file.text()) {
            TraceReader.read(input, this);
        } catch (RuntimeException e) {
            error = e;
        } catch (OutOfMemoryError e) {
            error = new IllegalStateException("the JVM ran out of memory while reading " + file.name(), e);
        }
        if (!(error instanceof CancellationException)) {
            enqueue(new Block(lines, true, error));
        }
    }

    @Override
    public void allocate(long line, long thread, long object, int bytes, int slots) {
        begin('a').put(line).put(thread).put(object).put(bytes).put(slots);
    }

    @Override
    public void addRoot(long line, long thread, long object) {
        begin('+').put(line).put(thread).put(object);
    }

    @Override
    public void removeRoot(long line, long thread, long object) {
        begin('-').put(line).put(thread).put(object);
    }

    @Override
    public void store(long line, long thread, long parent, int slot, long object) {
        begin('w').put(line).put(thread).put(parent).put(slot).put(object);
    }

    @Override
    public void storeGlobal(long line, long thread, long classId, long field, long object) {
        begin('c').put(line).put(thread).put(classId).put(field).put(object);
    }

    @Override
    public void progress(long bytesRead, long sizeBytes) {
        begin('%').put(bytesRead).put(sizeBytes);
    }

    private Records begin(char kind) {
        if (lines.length() >= BLOCK_WORDS) {
            if (!enqueue(new Block(lines, false, null))) {
                throw new CancellationException("nobody is listening any more");
            }
            lines = new Records(BLOCK_WORDS + 8);
        }
        return lines.begin(kind);
    }

    private boolean enqueue(Block block) {
        try {
            blocks.put(block);
            return true;
        } catch (InterruptedException e) {
            return false;
        }
    }
}
