package dev.backchain.dsm.access;

import dev.backchain.dsm.references.References;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage.Add;
import dev.backchain.protocol.message.AccessMessage.AwaitChange;
import dev.backchain.protocol.message.AccessMessage.Compare;
import dev.backchain.protocol.message.AccessMessage.Load;
import dev.backchain.protocol.message.AccessMessage.ReadBytes;
import dev.backchain.protocol.message.AccessMessage.Size;
import dev.backchain.protocol.message.AccessMessage.StopWaiting;
import dev.backchain.protocol.message.AccessMessage.Store;
import dev.backchain.protocol.message.AccessMessage.WriteBytes;
import dev.backchain.protocol.message.MessageDispatcher;

/** Checks what other nodes ask of this node's objects, and passes it on to {@link HomeAccess}. */
public record HomeRequests(PeerLinks links, References references, ObjectContents contents, HomeAccess home) {
    public void register(MessageDispatcher messages) {
        messages.on(Load.TYPE, this::onLoad);
        messages.on(Store.TYPE, this::onStore);
        messages.on(Compare.TYPE, this::onCompare);
        messages.on(Add.TYPE, this::onAdd);
        messages.on(ReadBytes.TYPE, this::onReadBytes);
        messages.on(WriteBytes.TYPE, this::onWriteBytes);
        messages.on(Size.TYPE, this::onSize);
        messages.on(AwaitChange.TYPE, this::onAwaitChange);
        messages.on(StopWaiting.TYPE, (from, stop) -> contents.watches().stop(caller(from, stop.request())));
    }

    private void onLoad(int from, Load load) {
        RemoteCaller caller = caller(from, load.request());
        int ref = find(caller, load.id());
        if (ref != 0 && contents.checkCell(caller, ref, load.cell())) {
            home.load(caller, ref, load.cell());
        }
    }

    private void onStore(int from, Store store) {
        Update update = new Update.Set(store.cell(), store.value());
        writeCell(caller(from, store.request()), store.id(), store.cell(), update, store.value(), store.pin());
    }

    private void onCompare(int from, Compare compare) {
        Update update = new Update.Compare(compare.cell(), compare.value(), compare.expected());
        writeCell(
                caller(from, compare.request()), compare.id(), compare.cell(), update, compare.value(), compare.pin());
    }

    private void onAdd(int from, Add add) {
        writeCell(caller(from, add.request()), add.id(), add.cell(), new Update.Add(add.cell(), add.delta()), 0, 0);
    }

    private void onReadBytes(int from, ReadBytes read) {
        RemoteCaller caller = caller(from, read.request());
        int ref = find(caller, read.id());
        if (ref != 0 && contents.checkBytes(caller, ref, read.offset(), read.length())) {
            home.loadBytes(caller, ref, read.offset(), read.length());
        }
    }

    private void onWriteBytes(int from, WriteBytes write) {
        RemoteCaller caller = caller(from, write.request());
        int ref = find(caller, write.id());
        if (ref != 0 && contents.checkBytes(caller, ref, write.offset(), write.bytes().length)) {
            home.storeFromPeer(caller, ref, new Update.Bytes(write.offset(), write.bytes()), 0, 0);
        }
    }

    private void onSize(int from, Size size) {
        RemoteCaller caller = caller(from, size.request());
        int ref = find(caller, size.id());
        if (ref != 0) {
            contents.answerSize(caller, ref);
        }
    }

    /** The asker need not hold the object any longer, so finding it gone is no sign of a premature free. */
    private void onAwaitChange(int from, AwaitChange await) {
        RemoteCaller caller = caller(from, await.request());
        int ref = references.findOwn(await.id());
        if (ref == 0) {
            caller.answer(Status.FREED);
        } else if (contents.checkCell(caller, ref, await.cell())) {
            home.awaitChange(caller, ref, await.cell(), await.from());
        }
    }

    private void writeCell(RemoteCaller caller, long id, Cell cell, Update update, long value, int pin) {
        if ((pin != 0) != (cell.isSlot() && value != 0)) {
            throw new ProtocolException("a reference needs a pin, and nothing else has one");
        }
        if (pin != 0) {
            // A bad id is refused now, while there is a sender to blame.
            links.membership().learn(Ids.home(value));
        }
        int ref = find(caller, id);
        if (ref != 0 && contents.checkCell(caller, ref, cell)) {
            home.storeFromPeer(caller, ref, update, value, pin);
        } else if (pin != 0) {
            references.decline(caller.life(), value, pin);
        }
    }

    /** The object; or 0, in which case the caller has been told that it is freed. */
    private int find(Caller caller, long id) {
        int ref = references.require(id);
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
            return 0;
        }
        return ref;
    }

    private RemoteCaller caller(int from, int request) {
        return new RemoteCaller(links, references, from, request);
    }
}
