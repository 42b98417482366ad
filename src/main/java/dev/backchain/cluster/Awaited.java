package dev.backchain.cluster;

import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** What a {@link Pending} stands for, in the words of its errors: an operation or a thread. */
interface Awaited {
    /** {@code value} is that of the result. */
    RuntimeException failure(Status status, long value, Client client);

    OperationException timedOut(Duration limit, Client client, Batch batch);

    CancellationException cancelled();

    /** Completes "it waits", as in "for thread 2". */
    String describeWait();
}
