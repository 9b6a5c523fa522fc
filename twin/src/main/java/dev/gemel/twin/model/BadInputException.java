package dev.gemel.twin.model;

/** Input that Gemel cannot use. The message is for the user: it names the place and the fix. */
public final class BadInputException extends RuntimeException {
  public BadInputException(String message) {
    super(message);
  }

  /** The same fault, with the place where it was found in front. */
  public BadInputException at(String place) {
    return new BadInputException(place + ": " + getMessage());
  }

  /** Quotes a user's text for a message: cut short, and with nothing that a terminal would obey. */
  public static String quote(String text) {
    String shown = text.length() > 60 ? text.substring(0, 57) + "..." : text;
    return "'" + shown.replaceAll("[\\p{Cc}\\p{Cf}]", "?") + "'";
  }
}
