package dev.gemel.inference.bart;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;

/**
 * A regression tree in arrays. The root is node 1, and node {@code n} has the children {@code 2n}
 * and {@code 2n + 1}.
 */
final class Tree {
  /** Seven levels, which the prior almost never reaches. */
  static final int NODES = 128;

  static final int LEAF = -1;
  static final int ABSENT = -2;

  /** The column that a node splits on, or one of the two above. */
  final short[] column;

  /**
   * Bins up to a cut of 0 or more go left. A cut of {@code ~level} sends that level of a category
   * left, and any lower one names a random half of the levels.
   */
  final short[] cut;

  final float[] value;

  Tree() {
    column = new short[NODES];
    cut = new short[NODES];
    value = new float[NODES];
    Arrays.fill(column, (short) ABSENT);
    column[1] = LEAF;
  }

  /** A copy that has no room to grow. */
  Tree(Tree other) {
    int end = other.end();
    column = Arrays.copyOf(other.column, end);
    cut = Arrays.copyOf(other.cut, end);
    value = Arrays.copyOf(other.value, end);
  }

  static int side(int bin, int cut) {
    if (~cut >= Predictor.MOST_LEVELS) {
      return (int) (RandomStream.derive(cut, bin) & 1);
    }
    return (cut >= 0 ? bin <= cut : bin == ~cut) ? 0 : 1;
  }

  /** One beyond the last node. */
  int end() {
    int end = 2;
    for (int node = 1; node < end; node++) {
      end = column[node] >= 0 ? 2 * node + 2 : end;
    }
    return end;
  }

  double at(byte[] row) {
    int node = 1;
    while (column[node] >= 0) {
      node = 2 * node + side(row[column[node]], cut[node]);
    }
    return value[node];
  }

  boolean uses(int wanted) {
    for (short each : column) {
      if (each == wanted) {
        return true;
      }
    }
    return false;
  }

  boolean usesOnly(int wanted) {
    for (short each : column) {
      if (each >= 0 && each != wanted) {
        return false;
      }
    }
    return true;
  }
}
