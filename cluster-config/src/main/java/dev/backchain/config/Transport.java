package dev.backchain.config;

import dev.backchain.text.Suggest;
import java.util.List;
import java.util.Locale;

/** What carries messages between nodes. */
public enum Transport {
    /** All nodes in one JVM, on real sockets. */
    NETTY,
    /** All nodes on one thread, in virtual time; a seed decides everything. */
    SIM,
    /** Each node in a JVM of its own, on real sockets. */
    PROCESS;

    /** The transport of that name, in any letter case; throws {@link InputException} if there is none. */
    public static Transport parse(String name) {
        String known = Suggest.choose("transport", name, List.of("netty", "sim", "process"));
        return valueOf(known.toUpperCase(Locale.ROOT));
    }

    /** The name that files and flags use. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
