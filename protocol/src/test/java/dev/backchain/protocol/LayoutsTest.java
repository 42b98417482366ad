package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.protocol.message.AccessMessage;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import dev.backchain.protocol.message.NameMessage;
import dev.backchain.protocol.message.ReferenceMessage;
import dev.backchain.protocol.message.UpkeepMessage;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.operation.Notice;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationType;
import dev.backchain.protocol.operation.Reply;
import dev.backchain.protocol.operation.ResultRun;
import dev.backchain.protocol.operation.TaggedOperation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every message and operation reads back what it has written, and none is missing from the tables. */
class LayoutsTest {
    private static final List<Class<?>> GROUPS = List.of(
            AccessMessage.class,
            ReferenceMessage.class,
            NameMessage.class,
            UpkeepMessage.class,
            ObjectOperation.class,
            AccessOperation.class,
            NameOperation.class,
            NodeOperation.class);

    static Stream<Class<?>> records() {
        return GROUPS.stream().flatMap(LayoutsTest::recordsOf);
    }

    @ParameterizedTest
    @MethodSource("records")
    void itReadsBackEachFieldAndRefusesARecordThatIsCutShort(Class<?> record) throws ReflectiveOperationException {
        Object written = sample(record);
        Records records = new Records();
        Function<RecordReader, Object> read;
        if (written instanceof Message message) {
            assertThat(MessageTypes.all()).contains(message.type());
            message.write(FieldWriter.begin(records, message.type().code()));
            read = reader -> firstMessage(message.type(), reader);
        } else {
            new TaggedOperation(99, (Operation) written).writeTo(records);
            read = reader -> TaggedOperation.read(reader).operation();
        }

        assertThat(read.apply(first(records))).usingRecursiveComparison().isEqualTo(written);
        if (Arrays.stream(record.getRecordComponents()).anyMatch(field -> field.getType() != int[].class)) {
            Records empty = new Records();
            FieldWriter.begin(empty, first(records).kind());
            assertThatThrownBy(() -> read.apply(first(empty))).isInstanceOf(ProtocolException.class);
        }
    }

    @Test
    void codesAndNamesAreUnique() {
        assertThat(MessageTypes.all())
                .extracting(MessageType::code)
                .doesNotHaveDuplicates()
                .allMatch(code -> code < MessageType.FIRST_COLLECTOR_CODE);
        assertThat(MessageTypes.all()).extracting(MessageType::name).doesNotHaveDuplicates();
        assertThat(TaggedOperation.types()).extracting(OperationType::code).doesNotHaveDuplicates();
    }

    @Test
    void aSayingNamesAnObjectExactlyIfItsMessageIsAboutOne() throws ReflectiveOperationException {
        for (Class<?> record : records().filter(Message.class::isAssignableFrom).toList()) {
            Message message = (Message) sample(record);
            assertThat(message.type().saying().contains("@"))
                    .as(record.getSimpleName())
                    .isEqualTo(message.about() != 0);
        }
    }

    @Test
    void successesWithConsecutiveTagsShareARecord() {
        Records records = new Records();
        ResultRun.of(Status.OK, 5, 100, 1).writeTo(records);
        assertThat(ResultRun.appendSuccess(records, 200, 2)).isTrue();
        ResultRun.of(Status.LOST, 7, 0, 0).writeTo(records);
        assertThat(ResultRun.appendSuccess(records, 300, 3)).isFalse();

        RecordReader reader = first(records);
        assertThat(Reply.read(reader))
                .usingRecursiveComparison()
                .isEqualTo(new ResultRun(Status.OK, 5, new long[] {100, 200}, new int[] {1, 2}));
        assertThat(reader.next()).isTrue();
        assertThat(Reply.read(reader)).usingRecursiveComparison().isEqualTo(ResultRun.of(Status.LOST, 7, 0, 0));
    }

    @Test
    void noticesReadBack() {
        for (Notice notice : List.of(
                new Notice.Bytes(4, new byte[] {1, 2, 3}),
                new Notice.Silent(new int[] {8, 9}),
                new Notice.DropsWanted(6))) {
            Records records = new Records();
            notice.writeTo(records);
            assertThat(Reply.read(first(records))).usingRecursiveComparison().isEqualTo(notice);
        }
    }

    private static Stream<Class<?>> recordsOf(Class<?> type) {
        return type.isRecord()
                ? Stream.of(type)
                : Arrays.stream(type.getPermittedSubclasses()).flatMap(LayoutsTest::recordsOf);
    }

    /** Each field gets another value, so that two which are swapped show. */
    private static Object sample(Class<?> record) throws ReflectiveOperationException {
        Class<?>[] types = Arrays.stream(record.getRecordComponents())
                .map(field -> field.getType())
                .toArray(Class<?>[]::new);
        Object[] values = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            values[i] = sampleValue(types[i], 10 + i);
        }
        if (record == AccessMessage.Answer.class) {
            // Its value is the number of its bytes.
            values[2] = (long) ((byte[]) values[5]).length;
        }
        return record.getDeclaredConstructor(types).newInstance(values);
    }

    private static Object sampleValue(Class<?> type, int seed) {
        return switch (type.getSimpleName()) {
            case "int" -> seed;
            case "long" -> (1L << 40) + seed;
            case "boolean" -> true;
            case "String" -> "text " + seed;
            case "Cell" -> Cell.word(seed);
            case "Status" -> Status.LOST;
            case "int[]" -> new int[] {seed, 2 * seed, 3 * seed};
            case "long[]" -> new long[] {seed, 5L * seed, 7L * seed};
            case "byte[]" -> new byte[] {1, 2, 3, 4, 5, 6, 7, 8, (byte) seed};
            default -> throw new IllegalArgumentException("no sample of " + type);
        };
    }

    private static Message firstMessage(MessageType<?> type, RecordReader record) {
        List<Message> messages = new ArrayList<>();
        type.read(0, record, (from, message) -> messages.add(message));
        return messages.get(0);
    }

    private static RecordReader first(Records records) {
        RecordReader reader = records.reader();
        assertThat(reader.next()).isTrue();
        return reader;
    }
}
