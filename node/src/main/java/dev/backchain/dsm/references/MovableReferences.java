package dev.backchain.dsm.references;

import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.BooleanSupplier;

/** Internal. What a move needs of the reference protocol. Of the built-in protocols, only listing has it. */
public interface MovableReferences {
    /** Is told of each new holder, just before its registration is confirmed and just after. */
    interface RegistrationListener {
        void registering(int ref, int holder);

        void registered(int ref, int holder);
    }

    void listen(RegistrationListener listener);

    /** Returns a test for whether the receivers have confirmed all references to these blocks that were sent so far. */
    BooleanSupplier pinsSoFar(IntList refs);

    /** Runs an action that gives these blocks another home, and then does as {@link #pinsSoFar}. */
    BooleanSupplier changeHomes(IntList refs, Runnable change);

    /** Registers a proxy at its home. */
    void register(int proxy);

    boolean isRegistering(int ref);

    /** Tells a former home that this node no longer depends on it for this object. */
    void release(int formerHome, long id);
}
