package dev.backchain.bench.peers;

import dev.backchain.runtime.socket.JavaCommand;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.rmi.Remote;
import java.rmi.RemoteException;
import java.rmi.server.RMIServerSocketFactory;
import java.rmi.server.UnicastRemoteObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** What {@link ProgramPairs} does, with Java RMI: one JVM exports objects, another holds and then drops their stubs. */
public final class RmiPairs {
    static final int PER_CALL = 1000;
    static final int CALLS = 20_000;

    private static final Duration PATIENCE = Duration.ofMinutes(3);

    /** The exporting side. */
    public interface Maker extends Remote {
        Remote[] make(int count) throws RemoteException;

        /** Prods the garbage collector, and returns how many objects it has reclaimed so far. */
        int reclaimed() throws RemoteException;

        long usedBytes() throws RemoteException;
    }

    /** What is exported. */
    public interface Item extends Remote {}

    private static final class Exporter implements Maker {
        private final RMIServerSocketFactory loopback =
                port -> new ServerSocket(port, 0, InetAddress.getLoopbackAddress());
        private final Cleaner cleaner = Cleaner.create();
        private final AtomicInteger reclaimed = new AtomicInteger();
        private final boolean watching;

        Exporter(boolean watching) {
            this.watching = watching;
        }

        @Override
        public Remote[] make(int count) throws RemoteException {
            Remote[] items = new Remote[count];
            for (int i = 0; i < count; i++) {
                items[i] = new Item() {};
                UnicastRemoteObject.exportObject(items[i], 0, null, loopback);
                if (watching) {
                    cleaner.register(items[i], reclaimed::incrementAndGet);
                }
            }
            return items;
        }

        @Override
        public int reclaimed() {
            System.gc();
            return reclaimed.get();
        }

        @Override
        public long usedBytes() {
            return Figures.usedBytes();
        }
    }

    private RmiPairs() {}

    /** Arguments: the number of objects; then {@code time}, {@code memory} (which does not watch the frees) or {@code warm}. */
    public static void main(String[] args) throws IOException, ClassNotFoundException {
        System.setProperty("java.rmi.server.hostname", "127.0.0.1");
        // Without this RMI refuses its own clean call for many references.
        System.setProperty("sun.rmi.transport.dgcFilter", "java.rmi.server.ObjID");
        if (args[0].equals("export")) {
            export(new Exporter(args[1].equals("time")));
        }
        List<String> command = new ArrayList<>(JavaCommand.of(RmiPairs.class));
        command.removeIf(word -> word.startsWith("-X"));
        command.addAll(List.of("export", args[1]));
        Process exporter =
                new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
        try (ObjectInputStream stub = new ObjectInputStream(exporter.getInputStream())) {
            Maker maker = (Maker) stub.readObject();
            if (args[1].equals("warm")) {
                WarmCalls.printRates(number -> callEmpty(maker));
            } else {
                hold(maker, Integer.parseInt(args[0]), args[1].equals("time"));
            }
        } finally {
            exporter.destroyForcibly();
        }
    }

    private static void callEmpty(Maker maker) {
        try {
            maker.make(0);
        } catch (RemoteException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void export(Exporter exporter) throws IOException {
        ObjectOutputStream out = new ObjectOutputStream(System.out);
        out.writeObject(UnicastRemoteObject.exportObject(exporter, 0, null, exporter.loopback));
        out.flush();
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } finally {
            Reference.reachabilityFence(exporter);
        }
        System.exit(0);
    }

    private static void hold(Maker maker, int count, boolean timed) throws RemoteException {
        long bytesBefore = timed ? 0 : maker.usedBytes() + Figures.usedBytes();
        List<Remote[]> held = new ArrayList<>();
        long startNanos = System.nanoTime();
        for (int made = 0; made < count; made += PER_CALL) {
            held.add(maker.make(PER_CALL));
        }
        long droppedNanos = System.nanoTime();
        if (!timed) {
            try {
                long bytes = maker.usedBytes() + Figures.usedBytes() - bytesBefore;
                Figures.print(Map.of("bytes", bytes / (double) count));
            } finally {
                Reference.reachabilityFence(held);
            }
            return;
        }
        held.clear();
        for (int before = -1, now = 0; now < count; before = now, now = maker.reclaimed()) {
            if (System.nanoTime() - droppedNanos > PATIENCE.toNanos()) {
                throw new IllegalStateException("RMI has reclaimed only " + now + " of " + count);
            }
            if (now == before || before < 0) {
                System.gc();
            }
            // Collecting without a break would keep RMI's own threads from their work.
            LockSupport.parkNanos(100_000_000);
        }
        long reclaimedNanos = System.nanoTime();
        for (int i = 0; i < CALLS; i++) {
            maker.make(0);
        }
        Figures.print(Map.of(
                "mutate",
                (droppedNanos - startNanos) / 1e6,
                "reclaim",
                (reclaimedNanos - droppedNanos) / 1e6,
                "call",
                (System.nanoTime() - reclaimedNanos) / 1e3 / CALLS));
    }
}
