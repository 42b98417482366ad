import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import dev.backchain.cluster.Pending;
import dev.backchain.cluster.Program;
import java.time.Duration;
import java.util.List;

/**
 * Node 1 queues ten jobs for the consumers 2 and 3. Node 3 crashes with a job in hand. Its silence frees nothing and
 * holds up writes to what it has read; once it is excluded, its job is handed out again and all is freed.
 *
 * <p>Run: ./backchain run examples/programs/WorkQueue.java
 */
public class WorkQueue implements Program {
    // A job's words. Slot 0 of the queue is its first job, and slot 0 of a job the next.
    static final int INPUT = 0;
    static final int OWNER = 1;

    @Override
    public void run(Cluster cluster) {
        ClusterNode producer = cluster.node(1);
        Handle queue = producer.allocate(1, 8);
        List<Handle> jobs = producer.allocateAll(10, 1, 16);
        Handle last = queue;
        for (int i = 0; i < jobs.size(); i++) {
            jobs.get(i).write(INPUT, i + 1);
            last.set(0, jobs.get(i));
            last = jobs.get(i);
        }
        Pending<Void> firstFreed = cluster.whenFreed(jobs.get(0).id());
        producer.closeAll(jobs);

        Handle job = claim(queue.send(3));
        System.out.println("node 3 takes job " + job.read(INPUT) + ", and crashes");
        cluster.faults().crash(3);

        try (Handle first = queue.get(0).orElseThrow()) {
            Pending<Boolean> release = first.compareAndSetAsync(OWNER, 3, 0);
            try {
                release.await(Duration.ofSeconds(3));
            } catch (OperationException e) {
                System.out.println(e.getMessage());
                cluster.faults().exclude(3);
            }
            System.out.println("after the exclusion, its job is open again: " + release.await());
        }

        try (Handle view = queue.send(2)) {
            consume(view);
        }
        System.out.println("the sum of the squares is " + queue.read());
        queue.set(0, null);
        firstFreed.await(Duration.ofSeconds(10));
        queue.close();
    }

    static void consume(Handle queue) {
        for (Handle claimed; (claimed = claim(queue)) != null; ) {
            try (Handle job = claimed) {
                long input = job.read(INPUT);
                queue.getAndAdd(0, input * input);
            }
        }
    }

    /** Returns the first job that had no owner, or null. */
    static Handle claim(Handle queue) {
        Handle job = queue.get(0).orElse(null);
        while (job != null && !job.compareAndSet(OWNER, 0, queue.node())) {
            try (Handle taken = job) {
                job = taken.get(0).orElse(null);
            }
        }
        return job;
    }
}
