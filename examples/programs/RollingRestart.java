import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.cluster.Program;

/**
 * Every node is drained and restarted in turn, while the next one moves money between accounts. In the end no node that made
 * an account is left, and no money is missing.
 *
 * <p>Run: ./backchain run examples/programs/RollingRestart.java
 */
public class RollingRestart implements Program {
    static final int ACCOUNTS = 30;
    static final int BALANCE = 100;

    @Override
    public void run(Cluster cluster) {
        int nodes = cluster.config().size();
        open(cluster);

        for (int node = 1; node <= nodes; node++) {
            // A drain closes the handles of its node, so the work has to be done on another.
            int other = node % nodes + 1;
            Pending<Integer> transfers = cluster.spawn(() -> transfer(cluster, other));
            cluster.drain(node);
            cluster.faults().restart(node);
            System.out.println(
                    "node " + node + " is back; node " + other + " has made " + transfers.await() + " transfers");
        }

        long total = 0;
        try (Handle bank = cluster.node(1).lookup("bank")) {
            for (int i = 0; i < ACCOUNTS; i++) {
                total += add(bank, i, 0);
            }
        }
        System.out.println(ACCOUNTS + " accounts hold " + total);
        assert total == ACCOUNTS * BALANCE : "money is missing";
        cluster.node(1).unbind("bank");
    }

    /** The name keeps the bank alive when no node has a handle on it. */
    static void open(Cluster cluster) {
        try (Handle bank = cluster.node(1).allocate(ACCOUNTS, 0)) {
            for (int i = 0; i < ACCOUNTS; i++) {
                try (Handle account = cluster.node(1).allocate(0, 8)) {
                    account.write(BALANCE);
                    bank.set(i, account);
                }
            }
            bank.bind("bank");
        }
    }

    static int transfer(Cluster cluster, int node) {
        try (Handle bank = cluster.node(node).lookup("bank")) {
            for (int from = 0; from < ACCOUNTS; from++) {
                add(bank, from, -7);
                add(bank, cluster.random().nextInt(ACCOUNTS), 7);
            }
        }
        return ACCOUNTS;
    }

    /** Returns the balance before. */
    static long add(Handle bank, int number, long amount) {
        try (Handle account = bank.get(number).orElseThrow()) {
            return account.getAndAdd(0, amount);
        }
    }
}
