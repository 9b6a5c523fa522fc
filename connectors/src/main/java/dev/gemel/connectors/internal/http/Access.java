package dev.gemel.connectors.internal.http;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.twin.model.BadInputException;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who may call. A page on another site can make a browser call any address, also by a name of its
 * own that leads here, so the Host and the Origin of each request are checked.
 */
public final class Access {
  private static final int MIN_TOKEN = 16;
  private static final Pattern AUTHORITY =
      Pattern.compile("(\\[[0-9a-f:.]+]|[^:\\[\\]/@]+)(?::\\d{1,5})?");
  private static final Pattern ADDRESS = Pattern.compile("\\d{1,3}(?:\\.\\d{1,3}){3}|\\[.*]");

  private final String host;
  private final @Nullable String token;
  private final Set<String> names = new HashSet<>();

  /**
   * @param host the address to listen on
   * @param token what callers must show; null lets all in, which only loopback may
   * @param names by which it may be called, beside localhost and addresses in numbers
   */
  public Access(String host, @Nullable String token, List<String> names) {
    if (token != null && !token.matches("[!-~]{" + MIN_TOKEN + ",1000}")) {
      throw new BadInputException(
          "the token must be "
              + MIN_TOKEN
              + " to 1000 letters, digits or signs, with no space; make one as with: openssl rand"
              + " -hex 24");
    }
    if (token == null && !isLoopback(host)) {
      throw new BadInputException(
          "--host "
              + quote(host)
              + " can be reached from other machines, so it needs a token; put one in GEMEL_TOKEN,"
              + " or in a file for --token-file");
    }
    this.host = host;
    this.token = token;
    names.forEach(
        name ->
            this.names.add(
                hostOf(name.toLowerCase(Locale.ROOT))
                    .orElseThrow(
                        () ->
                            new BadInputException(
                                quote(name)
                                    + " is not the name of a host; write one like"
                                    + " twin.example.org"))));
  }

  /** On loopback, and open to all who can reach it. */
  public static Access local() {
    return new Access("127.0.0.1", null, List.of());
  }

  String host() {
    return host;
  }

  /** The header with which this instance calls the others. */
  Optional<String> authorization() {
    return Optional.ofNullable(token).map(secret -> "Bearer " + secret);
  }

  void checkPlace(Context context) {
    String authority =
        requireNonNullElse(context.header("Host"), "localhost").toLowerCase(Locale.ROOT);
    if (hostOf(authority)
        .filter(
            name ->
                name.equals("localhost")
                    || name.equalsIgnoreCase(host)
                    || ADDRESS.matcher(name).matches()
                    || names.contains(name))
        .isEmpty()) {
      throw new HttpResponseException(
          403,
          "this server does not go by the name "
              + quote(authority)
              + "; call it by its address, or start it with --allow-host");
    }
    String origin = context.header("Origin");
    String from =
        origin == null ? authority : origin.toLowerCase(Locale.ROOT).replaceFirst("^https?://", "");
    if (!from.equals(authority)
        && hostOf(from)
            .filter(
                name ->
                    names.contains(name)
                        && !name.equals("localhost")
                        && !ADDRESS.matcher(name).matches())
            .isEmpty()) {
      throw new HttpResponseException(
          403,
          "pages from "
              + quote(from)
              + " may not call this server; if that is its proxy, start it with --allow-host");
    }
  }

  void checkToken(Context context) {
    String shown =
        requireNonNullElse(context.header("Authorization"), "").replaceFirst("(?i)^bearer +", "");
    if (token != null
        && !MessageDigest.isEqual(
            shown.getBytes(StandardCharsets.UTF_8), token.getBytes(StandardCharsets.UTF_8))) {
      context.header("WWW-Authenticate", "Bearer");
      throw new HttpResponseException(
          401, "this needs the server's token; send it as 'Authorization: Bearer TOKEN'");
    }
  }

  private static Optional<String> hostOf(String authority) {
    Matcher parts = AUTHORITY.matcher(authority);
    return parts.matches() ? Optional.of(parts.group(1)) : Optional.empty();
  }

  /** No name is looked up, since one could lead elsewhere later. */
  private static boolean isLoopback(String host) {
    return host.matches("(?i)localhost|127(?:\\.\\d{1,3}){3}|\\[?::1]?");
  }
}
