package dev.backchain.workload.load;

import dev.backchain.cluster.Handle;
import java.util.Arrays;

/** {@link LiveProgram#GRID}: each object points to its four neighbours, and only the cursor holds any. */
final class GridProgram {
    private static final int RIGHT = 0;
    private static final int LEFT = 1;
    private static final int DOWN = 2;
    private static final int UP = 3;
    private static final int SIDES = 4;

    private final ObjectFactory factory;
    private Handle cursor;

    GridProgram(ObjectFactory factory, int size) {
        this.factory = factory;
        int side = (int) Math.sqrt(size);
        Handle[] cells = new Handle[side * side];
        for (int i = 0; i < cells.length; i++) {
            cells[i] = factory.make(SIDES);
            if (i % side > 0) {
                cells[i - 1].set(RIGHT, cells[i]);
                cells[i].set(LEFT, cells[i - 1]);
            }
            if (i >= side) {
                cells[i - side].set(DOWN, cells[i]);
                cells[i].set(UP, cells[i - side]);
            }
        }
        cursor = cells[side / 2 * (side + 1)].send(1);
        Arrays.stream(cells).forEach(Handle::close);
    }

    void wander() {
        cursor.get(factory.randomBelow(SIDES)).ifPresent(next -> {
            cursor.close();
            cursor = next;
        });
    }
}
