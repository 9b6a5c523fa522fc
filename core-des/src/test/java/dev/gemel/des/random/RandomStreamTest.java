package dev.gemel.des.random;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.RandomProviderDefaultState;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.junit.jupiter.api.Test;

/** Commons RNG 1.7 is the reference, and format 1 stored its state. */
class RandomStreamTest {
  private static XoShiRo256PlusPlus reference(long seed) {
    return new XoShiRo256PlusPlus(
        LongStream.range(0, 4).map(i -> RandomStream.derive(seed, i)).toArray());
  }

  private static long draw(UniformRandomProvider source, int kind) {
    return switch (kind) {
      case 0 -> source.nextLong();
      case 1 -> source.nextInt();
      case 2 -> source.nextInt(7);
      case 3 -> source.nextBoolean() ? 1 : 0;
      default -> Double.doubleToLongBits(source.nextDouble());
    };
  }

  @Test
  void itDrawsWhatTheReferenceDoesAlsoAfterASaveAndARestore() {
    XoShiRo256PlusPlus reference = reference(5);
    RandomStream stream = RandomStream.of(5);
    Random kinds = new Random(1);
    for (int i = 0; i < 5000; i++) {
      int kind = kinds.nextInt(5);
      assertThat(draw(stream.source(), kind)).isEqualTo(draw(reference, kind));
      long[] saved = stream.save();
      stream = RandomStream.of(i);
      stream.restore(saved);
    }
  }

  @Test
  void itGoesOnFromTheWordsThatFormatOneStored() {
    XoShiRo256PlusPlus reference = reference(5);
    Random kinds = new Random(2);
    for (int i = 0; i < 2000; i++) {
      long[] words = new long[6];
      ByteBuffer.wrap(((RandomProviderDefaultState) reference.saveState()).getState())
          .order(ByteOrder.LITTLE_ENDIAN)
          .asLongBuffer()
          .get(words);
      RandomStream stream = RandomStream.of(0);
      stream.restore(words);
      int kind = kinds.nextInt(5);
      assertThat(draw(stream.source(), kind)).isEqualTo(draw(reference, kind));
    }
  }
}
