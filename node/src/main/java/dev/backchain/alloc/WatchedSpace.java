package dev.backchain.alloc;

/** Tells a listener where the cursor of a free space goes. Nodes never use it, so their searches pay nothing for it. */
final class WatchedSpace implements FreeSpace {
    private final FreeSpace space;
    private final SearchListener listener;
    private int capacity;
    private long reportedSkips;

    WatchedSpace(FreeSpace space, SearchListener listener) {
        this.space = space;
        this.listener = listener;
    }

    @Override
    public boolean seek(int unit) {
        return report(space.seek(unit));
    }

    @Override
    public boolean advance() {
        return report(space.advance());
    }

    private boolean report(boolean found) {
        if (space.skipped() > reportedSkips) {
            listener.steppedOver(space.skipped() - reportedSkips, Units.bytes(found ? space.block() : capacity));
            reportedSkips = space.skipped();
        }
        if (found) {
            listener.examined(Units.bytes(space.block()), Units.bytes(space.size()));
        }
        return found;
    }

    @Override
    public int block() {
        return space.block();
    }

    @Override
    public int size() {
        return space.size();
    }

    @Override
    public void take(int block, int size, int units) {
        space.take(block, size, units);
    }

    @Override
    public void release(int block, int units) {
        space.release(block, units);
    }

    @Override
    public void extend(int from, int to) {
        capacity = to;
        space.extend(from, to);
    }

    @Override
    public void appendUsed(int block, int units) {
        space.appendUsed(block, units);
    }

    @Override
    public void clear() {
        space.clear();
    }

    @Override
    public int headerUnits() {
        return space.headerUnits();
    }

    @Override
    public long skipped() {
        return space.skipped();
    }
}
