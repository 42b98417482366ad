package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SplitterTest {
    @Test
    void findsTheSameMessagesWhereverTheBytesAreCut() {
        byte[][] sent = {{1, 2, 3}, {}, new byte[300], {-1}, {}};
        sent[2][299] = 9;
        ByteBuffer stream = ByteBuffer.allocate(324);
        for (byte[] message : sent) {
            stream.putInt(message.length).put(message);
        }
        for (int chunk = 1; chunk <= stream.capacity(); chunk++) {
            Splitter splitter = new Splitter(300);
            List<byte[]> found = new ArrayList<>();
            for (int at = 0; at < stream.capacity(); at += chunk) {
                ByteBuffer read = stream.slice(at, Math.min(chunk, stream.capacity() - at));
                for (byte[] message = splitter.next(read); message != null; message = splitter.next(read)) {
                    found.add(message);
                }
                assertThat(read.hasRemaining()).isFalse();
            }
            assertThat(found).containsExactly(sent);
        }
    }

    @Test
    void refusesAnOversizedMessageByItsLengthAlone() {
        for (int length : new int[] {301, -1}) {
            ByteBuffer prefix = ByteBuffer.allocate(4).putInt(length).flip();
            assertThatThrownBy(() -> new Splitter(300).next(prefix))
                    .isInstanceOf(ProtocolException.class)
                    .hasMessage("oversized frame: %s bytes, and the limit is 300", Integer.toUnsignedString(length));
        }
    }
}
