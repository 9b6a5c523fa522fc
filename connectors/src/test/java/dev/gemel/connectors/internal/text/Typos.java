package dev.gemel.connectors.internal.text;

import java.util.Random;

/** Texts that are nearly right. */
public final class Typos {
  private Typos() {}

  /** With up to two characters replaced, added or left out. */
  public static String in(String text, String alphabet, Random random) {
    StringBuilder changed = new StringBuilder(text);
    for (int left = random.nextInt(3); left > 0; left--) {
      int at = random.nextInt(changed.length());
      int letter = random.nextInt(alphabet.length());
      changed.replace(
          at, at + random.nextInt(2), alphabet.substring(letter, letter + random.nextInt(2)));
    }
    return changed.toString();
  }
}
