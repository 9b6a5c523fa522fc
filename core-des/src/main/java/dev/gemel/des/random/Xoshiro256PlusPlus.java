package dev.gemel.des.random;

import org.apache.commons.rng.UniformRandomProvider;

/**
 * The xoshiro256++ generator of Blackman and Vigna. It is implemented here because its state is
 * stored, in the format that {@link RandomStream#save} defines, which no library upgrade may
 * change.
 */
final class Xoshiro256PlusPlus implements UniformRandomProvider {
  private static final long NO_SPARE_BITS = 1;
  private static final long NO_SPARE_INT = -1;

  private long s0;
  private long s1;
  private long s2;
  private long s3;
  private long spareBits = NO_SPARE_BITS;
  private long spareInt = NO_SPARE_INT;

  Xoshiro256PlusPlus(long seed) {
    s0 = RandomStream.derive(seed, 0);
    s1 = RandomStream.derive(seed, 1);
    s2 = RandomStream.derive(seed, 2);
    s3 = RandomStream.derive(seed, 3);
  }

  long[] save() {
    return new long[] {s0, s1, s2, s3, spareBits, spareInt};
  }

  void restore(long[] words) {
    if (words.length != 6) {
      throw new IllegalArgumentException("a random stream has 6 words, not " + words.length);
    }
    s0 = words[0];
    s1 = words[1];
    s2 = words[2];
    s3 = words[3];
    spareBits = words[4];
    spareInt = words[5];
  }

  @Override
  public long nextLong() {
    long result = Long.rotateLeft(s0 + s3, 23) + s0;
    long shifted = s1 << 17;
    s2 ^= s0;
    s3 ^= s1;
    s1 ^= s2;
    s0 ^= s3;
    s2 ^= shifted;
    s3 = Long.rotateLeft(s3, 45);
    return result;
  }

  /** One 64-bit output gives two ints, the low half first. */
  @Override
  public int nextInt() {
    boolean fresh = spareInt < 0;
    long bits = fresh ? nextLong() : spareInt;
    spareInt = fresh ? bits >>> 32 : NO_SPARE_INT;
    return (int) bits;
  }

  /** One 64-bit output gives 64 booleans, the lowest bit first. */
  @Override
  public boolean nextBoolean() {
    boolean fresh = spareBits == NO_SPARE_BITS;
    long bits = fresh ? nextLong() : spareBits;
    spareBits = bits >>> 1 | (fresh ? Long.MIN_VALUE : 0);
    return (bits & 1) == 1;
  }
}
