package dev.backchain.runtime.host;

import dev.backchain.dsm.Observer;
import dev.backchain.node.Probe;

/** Hears what takes effect on every node. On sockets it is called from several threads. */
public interface ClusterObserver {
    ClusterObserver NONE = (life, event, id, first, second) -> {};

    void observe(int life, Observer.Event event, long id, long first, long second);

    default Observer of(int life) {
        return equals(NONE) ? Observer.NONE : (event, id, first, second) -> observe(life, event, id, first, second);
    }

    default ClusterObserver andThen(ClusterObserver next) {
        if (equals(NONE) || next.equals(NONE)) {
            return equals(NONE) ? next : this;
        }
        ClusterObserver before = this;
        return new ClusterObserver() {
            @Override
            public void observe(int life, Observer.Event event, long id, long first, long second) {
                before.observe(life, event, id, first, second);
                next.observe(life, event, id, first, second);
            }

            @Override
            public Probe probe(int life) {
                return before.probe(life).andThen(next.probe(life));
            }
        };
    }

    /** Asked once for each life that starts in this JVM. */
    default Probe probe(int life) {
        return Probe.NONE;
    }
}
