package dev.gemel.des.random;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.statistics.Tally;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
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

  @Test
  void stratifiedStreamsFormALatinHypercubeOfIndependentUniforms() {
    List<RandomStream> points =
        IntStream.range(0, 32)
            .mapToObj(point -> RandomStream.of(point).stratified(5, point))
            .toList();
    for (int coordinate = 0; coordinate < 10; coordinate++) {
      assertThat(points.stream().map(point -> (int) (32 * point.uniform())).distinct()).hasSize(32);
    }
    Tally products = new Tally();
    Tally squares = new Tally();
    for (int design = 0; design < 40_000; design++) {
      RandomStream random = RandomStream.of(1).stratified(design, 3);
      double first = random.normal();
      products.add(first * random.normal());
      squares.add(first * first);
    }
    assertThat(products.mean()).isCloseTo(0, within(4 * products.standardError()));
    assertThat(squares.mean()).isCloseTo(1, within(4 * squares.standardError()));
  }
}
