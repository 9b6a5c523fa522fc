package dev.gemel.des.random;

/**
 * One point of a Latin hypercube that can be extended. Each coordinate is a van der Corput sequence
 * with Owen's scrambling, in an order that is shuffled likewise (Burley, 2020). So one point's
 * coordinates are independent uniforms, and the first 2^k points fall one in each 2^k-th part.
 */
final class Strata {
  private final long design;
  private final long point;
  private int coordinate;

  Strata(long design, long point) {
    this.design = design;
    this.point = point;
  }

  Strata copy() {
    Strata copy = new Strata(design, point);
    copy.coordinate = coordinate;
    return copy;
  }

  /** The same point of an independent design. */
  Strata branch(long key) {
    return new Strata(
        RandomStream.derive(RandomStream.derive(design, -1L - coordinate), key), point);
  }

  int used() {
    return coordinate;
  }

  /** The bits of the next coordinate. */
  long next() {
    long seed = RandomStream.derive(design, coordinate++);
    long index = Long.reverse(scramble(Long.reverse(point), seed));
    return Long.reverse(scramble(index, RandomStream.derive(seed, 0)));
  }

  /** A random bijection in which a bit affects only higher ones. */
  private static long scramble(long bits, long seed) {
    long x = bits + seed;
    x ^= x * 0x9e3779b97f4a7c16L;
    x *= Long.rotateLeft(seed, 32) | 1;
    x ^= x * 0xbf58476d1ce4e5baL;
    return x ^ x * 0x94d049bb133111ecL;
  }
}
