package dev.backchain.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.config.InputException;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.function.ThrowingConsumer;

/** Damages good input at random, and demands success or a clear error. {@code -Dfuzz.factor=N} tries N times as much. */
final class Mutations {
    private Mutations() {}

    static void fuzz(
            List<byte[]> samples, List<String> pieces, int seeds, String message, ThrowingConsumer<byte[]> reader) {
        int total = seeds * Integer.getInteger("fuzz.factor", 1);
        int refused = 0;
        for (int seed = 0; seed < total; seed++) {
            Random random = new Random(seed * 0x9e3779b97f4a7c15L);
            byte[] input = samples.get(random.nextInt(samples.size()));
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                input = mutate(input, pieces, random);
            }
            try {
                reader.accept(input);
            } catch (InputException e) {
                assertThat(e.getMessage()).as("seed %d", seed).matches(message).doesNotContain("Exception");
                refused++;
            } catch (Throwable e) {
                throw new AssertionError("seed " + seed, e);
            }
        }
        assertThat(refused).as("some inputs are refused and some are not").isStrictlyBetween(0, total);
    }

    private static byte[] mutate(byte[] input, List<String> pieces, Random random) {
        int at = random.nextInt(input.length + 1);
        int left = input.length - at;
        int dropped = 0;
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(input, 0, at);
        switch (random.nextInt(8)) {
            case 0 -> dropped = left;
            case 1 -> dropped = random.nextInt(8);
            case 2, 3 -> {
                out.write(random.nextInt(256));
                dropped = 1;
            }
            case 4 -> {
                int from = random.nextInt(input.length + 1);
                out.write(input, from, Math.min(random.nextInt(40), input.length - from));
            }
            default -> {
                byte[] piece = pieces.get(random.nextInt(pieces.size())).getBytes(StandardCharsets.UTF_8);
                out.writeBytes(piece);
                dropped = random.nextBoolean() ? piece.length : 0;
            }
        }
        dropped = Math.min(dropped, left);
        out.write(input, at + dropped, left - dropped);
        return out.toByteArray();
    }
}
