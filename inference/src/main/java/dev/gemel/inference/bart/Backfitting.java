package dev.gemel.inference.bart;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * One Markov chain over a sum of trees (Chipman, George and McCulloch, 2010). Each tree in turn is
 * grown, pruned or changed against the residuals of the others, with its leaves integrated out. The
 * outcome has been scaled to a range of 1.
 */
final class Backfitting {
  static final int TREES = 100;

  /** The sum of the trees is two standard deviations from either end of the outcome's range. */
  private static final double LEAF_VARIANCE = 0.25 * 0.25 / TREES;

  private static final double NOISE_DEGREES = 3;

  /**
   * The 10% point of a chi-squared with 3 degrees, which makes the guess of the noise its prior 90%
   * point.
   */
  private static final double CHI_SQUARE_Q10 = 0.5844;

  private final Bins bins;
  private final byte[][] columns;
  private final RandomStream random;
  private final Sparsity sparsity;
  private final Tree[] trees = new Tree[TREES];

  /** For each tree, the leaf of each row. */
  private final byte[][] leaves;

  private final double[] residuals;
  private final double noiseScale;
  private final int[] counts = new int[Tree.NODES];
  private final double[] sums = new double[Tree.NODES];
  private double variance;

  Backfitting(Bins bins, byte[][] columns, double[] outcomes, RandomStream random) {
    this.bins = bins;
    this.columns = columns;
    this.random = random;
    sparsity = new Sparsity(bins.columns(), random);
    residuals = outcomes.clone();
    leaves = new byte[TREES][outcomes.length];
    Arrays.setAll(trees, tree -> new Tree());
    Stream.of(leaves).forEach(own -> Arrays.fill(own, (byte) 1));
    variance = Math.max(1e-12, new Draws(outcomes).variance());
    // A guess of a third of the spread, since a linear fit is no guide with categories or many
    // columns.
    noiseScale = CHI_SQUARE_Q10 * variance / 9;
  }

  double noise() {
    return Math.sqrt(variance);
  }

  Tree[] copyOfTrees() {
    return Stream.of(trees).map(Tree::new).toArray(Tree[]::new);
  }

  void sweep(boolean selecting) {
    for (int tree = 0; tree < TREES; tree++) {
      update(trees[tree], leaves[tree]);
    }
    double squares = noiseScale;
    for (double residual : residuals) {
      squares += residual * residual;
    }
    variance = squares / (2 * random.gamma((NOISE_DEGREES + residuals.length) / 2));
    if (selecting) {
      sparsity.update(trees);
    }
  }

  private void update(Tree tree, byte[] leaf) {
    int end = tree.end();
    Arrays.fill(counts, 0, end, 0);
    Arrays.fill(sums, 0, end, 0);
    for (int row = 0; row < leaf.length; row++) {
      residuals[row] += tree.value[leaf[row]];
      sums[leaf[row]] += residuals[row];
      counts[leaf[row]]++;
    }
    double move = end == 2 ? 0 : 3 * random.uniform();
    if (move < 1) {
      grow(tree, leaf);
    } else if (move < 2) {
      prune(tree, leaf);
    } else {
      change(tree, leaf);
    }
    end = tree.end();
    for (int node = 1; node < end; node++) {
      if (tree.column[node] == Tree.LEAF) {
        double precision = counts[node] / variance + 1 / LEAF_VARIANCE;
        tree.value[node] =
            (float) random.normal(sums[node] / variance / precision, 1 / Math.sqrt(precision));
      }
    }
    for (int row = 0; row < leaf.length; row++) {
      residuals[row] -= tree.value[leaf[row]];
    }
  }

  private void grow(Tree tree, byte[] leaf) {
    int node = pick(tree, false);
    if (2 * node < Tree.NODES) {
      int twigsAfter = count(tree, true) + (node > 1 && isTwig(tree, node / 2) ? 0 : 1);
      split(
          tree,
          leaf,
          node,
          counts[node],
          sums[node],
          growthOdds(node, count(tree, false), twigsAfter) - evidence(counts[node], sums[node]));
    }
  }

  private void prune(Tree tree, byte[] leaf) {
    int node = pick(tree, true);
    int count = counts[2 * node] + counts[2 * node + 1];
    double sum = sums[2 * node] + sums[2 * node + 1];
    if (accepts(
        evidence(count, sum)
            - childEvidence(node)
            - growthOdds(node, count(tree, false) - 1, count(tree, true)))) {
      tree.column[node] = Tree.LEAF;
      tree.column[2 * node] = Tree.ABSENT;
      tree.column[2 * node + 1] = Tree.ABSENT;
      counts[node] = count;
      sums[node] = sum;
      for (int row = 0; row < leaf.length; row++) {
        leaf[row] = leaf[row] >> 1 == node ? (byte) node : leaf[row];
      }
    }
  }

  private void change(Tree tree, byte[] leaf) {
    int node = pick(tree, true);
    split(
        tree,
        leaf,
        node,
        counts[2 * node] + counts[2 * node + 1],
        sums[2 * node] + sums[2 * node + 1],
        -childEvidence(node));
  }

  /**
   * Proposes a rule from its prior, which therefore cancels. One that leaves a side empty is
   * refused.
   */
  private void split(Tree tree, byte[] leaf, int node, int count, double sum, double logOdds) {
    int column = sparsity.pick();
    int low = 0;
    int high = bins.splits(column);
    for (int child = node; child > 1 && !bins.isCategory(column); child /= 2) {
      if (tree.column[child / 2] == column) {
        low = child % 2 == 1 ? Math.max(low, tree.cut[child / 2] + 1) : low;
        high = child % 2 == 0 ? Math.min(high, tree.cut[child / 2]) : high;
      }
    }
    if (low >= high) {
      return;
    }
    int place = low + random.below(high - low);
    int cut =
        !bins.isCategory(column)
            ? place
            : random.below(2) == 0
                ? ~place
                : ~(Predictor.MOST_LEVELS + random.below(Short.MAX_VALUE - Predictor.MOST_LEVELS));
    int shift = tree.column[node] == Tree.LEAF ? 0 : 1;
    byte[] values = columns[column];
    int rightCount = 0;
    double rightSum = 0;
    for (int row = 0; row < leaf.length; row++) {
      int right = (leaf[row] >> shift == node ? 1 : 0) & Tree.side(values[row], cut);
      rightCount += right;
      rightSum += right * residuals[row];
    }
    if (rightCount == 0
        || rightCount == count
        || !accepts(
            logOdds
                + evidence(rightCount, rightSum)
                + evidence(count - rightCount, sum - rightSum))) {
      return;
    }
    tree.column[node] = (short) column;
    tree.cut[node] = (short) cut;
    for (int side = 0; side < 2; side++) {
      tree.column[2 * node + side] = Tree.LEAF;
      counts[2 * node + side] = side == 1 ? rightCount : count - rightCount;
      sums[2 * node + side] = side == 1 ? rightSum : sum - rightSum;
    }
    for (int row = 0; row < leaf.length; row++) {
      leaf[row] =
          leaf[row] >> shift == node ? (byte) (2 * node + Tree.side(values[row], cut)) : leaf[row];
    }
  }

  /**
   * The log of the prior's and the proposal's ratios for splitting a leaf. A bare root can only
   * grow.
   */
  private static double growthOdds(int node, int leavesBefore, int twigsAfter) {
    double stays = 1 - splitProbability(2 * node);
    return Math.log(
        splitProbability(node)
            * stays
            * stays
            / (1 - splitProbability(node))
            * leavesBefore
            / twigsAfter
            / (node == 1 ? 3 : 1));
  }

  private static double splitProbability(int node) {
    int level = Integer.SIZE - Integer.numberOfLeadingZeros(node);
    return 0.95 / (level * level);
  }

  private double childEvidence(int node) {
    return evidence(counts[2 * node], sums[2 * node])
        + evidence(counts[2 * node + 1], sums[2 * node + 1]);
  }

  /** The log likelihood of a leaf's residuals, up to terms that all trees share. */
  private double evidence(int count, double sum) {
    double spread = variance + count * LEAF_VARIANCE;
    return (Math.log(variance / spread) + LEAF_VARIANCE * sum * sum / (variance * spread)) / 2;
  }

  private boolean accepts(double logOdds) {
    return logOdds > -random.exponential();
  }

  /** A twig is a node whose children are both leaves. */
  private static boolean isTwig(Tree tree, int node) {
    return tree.column[node] >= 0
        && tree.column[2 * node] == Tree.LEAF
        && tree.column[2 * node + 1] == Tree.LEAF;
  }

  private static boolean is(Tree tree, int node, boolean twig) {
    return twig ? isTwig(tree, node) : tree.column[node] == Tree.LEAF;
  }

  private static int count(Tree tree, boolean twigs) {
    int count = 0;
    for (int node = tree.end() - 1; node > 0; node--) {
      count += is(tree, node, twigs) ? 1 : 0;
    }
    return count;
  }

  private int pick(Tree tree, boolean twig) {
    int node = 0;
    for (int left = random.below(count(tree, twig));
        left >= 0;
        left -= is(tree, node, twig) ? 1 : 0) {
      node++;
    }
    return node;
  }
}
