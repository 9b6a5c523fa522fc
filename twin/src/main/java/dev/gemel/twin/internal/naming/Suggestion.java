package dev.gemel.twin.internal.naming;

import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;

/** Tells a user which valid name was probably meant. */
public final class Suggestion {
  private static final int MAX_LISTED = 20;
  private static final int MAX_IN_LISTING = 200;

  private Suggestion() {}

  /** "did you mean 'x'?" if one name is close, and otherwise the list to choose from. */
  public static String of(String wrong, Collection<String> valid) {
    String typed = wrong.substring(0, Math.min(64, wrong.length())).toLowerCase(Locale.ROOT);
    String nearest = null;
    int least = Math.max(1, typed.length() / 3) + 1;
    for (String name : valid) {
      int distance = distance(typed, name.toLowerCase(Locale.ROOT));
      if (distance < least) {
        least = distance;
        nearest = name;
      }
    }
    if (nearest != null) {
      return "did you mean '" + nearest + "'?";
    }
    return "use one of: "
        + valid.stream().limit(MAX_LISTED).collect(Collectors.joining(", "))
        + (valid.size() > MAX_LISTED ? ", ..." : "");
  }

  /** The same, but always with the list, and a longer one. */
  public static String listing(String wrong, Collection<String> valid) {
    String guess = of(wrong, valid);
    return (guess.endsWith("?") ? guess + " The" : "the")
        + " valid ones are: "
        + valid.stream().limit(MAX_IN_LISTING).collect(Collectors.joining(", "))
        + (valid.size() > MAX_IN_LISTING ? ", ..." : "");
  }

  /** The optimal string alignment distance: Levenshtein, with a swap of neighbours as one edit. */
  private static int distance(String a, String b) {
    int[][] d = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          d[i][j] = i + j;
          continue;
        }
        int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
        d[i][j] = Math.min(d[i - 1][j - 1] + change, 1 + Math.min(d[i - 1][j], d[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
        }
      }
    }
    return d[a.length()][b.length()];
  }
}
