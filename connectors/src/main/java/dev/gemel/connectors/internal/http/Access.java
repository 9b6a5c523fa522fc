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
import java.util.Map;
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

  /** What a token allows. */
  public enum Right {
    READ,
    SEND,
    /** Everything. */
    ADMINISTER
  }

  private final String host;
  private final Map<Right, String> tokens;
  private final @Nullable Tls tls;
  private final Set<String> names = new HashSet<>();

  /**
   * With one token for everything, and no TLS.
   *
   * @param host the address to listen on
   * @param token what callers must show; null lets all in, which only loopback may
   * @param names by which it may be called, beside localhost and addresses in numbers
   */
  public Access(String host, @Nullable String token, List<String> names) {
    this(host, token == null ? Map.of() : Map.of(Right.ADMINISTER, token), names, null);
  }

  public Access(String host, Map<Right, String> tokens, List<String> names, @Nullable Tls tls) {
    if (!tokens.isEmpty()
        && (!tokens.containsKey(Right.ADMINISTER)
            || Set.copyOf(tokens.values()).size() < tokens.size())) {
      throw new BadInputException(
          "tokens to read and to send need one to administer beside them, and all must differ; put"
              + " that in GEMEL_TOKEN, or in a file for --token-file");
    }
    if (!tokens.values().stream()
        .allMatch(token -> token.matches("[!-~]{" + MIN_TOKEN + ",1000}"))) {
      throw new BadInputException(
          "the token must be "
              + MIN_TOKEN
              + " to 1000 letters, digits or signs, with no space; make one as with: openssl rand"
              + " -hex 24");
    }
    if (tokens.isEmpty() && !isLoopback(host)) {
      throw new BadInputException(
          "--host "
              + quote(host)
              + " can be reached from other machines, so it needs a token; put one in GEMEL_TOKEN,"
              + " or in a file for --token-file");
    }
    this.host = host;
    this.tokens = Map.copyOf(tokens);
    this.tls = tls;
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

  Optional<Tls> tls() {
    return Optional.ofNullable(tls);
  }

  /** What its addresses begin with. */
  public String scheme() {
    return tls == null ? "http://" : "https://";
  }

  /** The header with which this instance calls the others. */
  Optional<String> authorization() {
    return Optional.ofNullable(tokens.get(Right.ADMINISTER)).map(secret -> "Bearer " + secret);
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

  void checkToken(Context context, Right needed) {
    String shown =
        requireNonNullElse(context.header("Authorization"), "").replaceFirst("(?i)^bearer +", "");
    List<Right> held =
        tokens.entrySet().stream()
            .filter(
                token ->
                    MessageDigest.isEqual(
                        shown.getBytes(StandardCharsets.UTF_8),
                        token.getValue().getBytes(StandardCharsets.UTF_8)))
            .map(Map.Entry::getKey)
            .toList();
    if (!held.isEmpty() && !held.contains(needed) && !held.contains(Right.ADMINISTER)) {
      throw new HttpResponseException(
          403,
          "this needs the token to "
              + needed.name().toLowerCase(Locale.ROOT)
              + ", and yours is only to "
              + held.get(0).name().toLowerCase(Locale.ROOT));
    }
    if (!tokens.isEmpty() && held.isEmpty()) {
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
