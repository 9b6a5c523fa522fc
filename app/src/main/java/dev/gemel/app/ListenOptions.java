package dev.gemel.app;

import dev.gemel.connectors.internal.http.Access;
import dev.gemel.connectors.internal.http.HttpApi;
import dev.gemel.connectors.internal.http.Tls;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where {@code serve} listens, and whom it lets in. */
final class ListenOptions {
  static final int DEFAULT_FORECASTS = 8;
  private static final int MAX_FORECASTS = 100;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port; 0 takes a free one (default: 8080).")
  private int port = 8080;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Where HTTP listens (default: 127.0.0.1). Any but loopback needs a token.")
  private String host = "127.0.0.1";

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Holds the token that allows everything (default: the variable GEMEL_TOKEN).")
  private @Nullable Path tokenFile;

  @Option(
      names = "--read-token-file",
      paramLabel = "FILE",
      description = "Holds a token to read and forecast (default: the variable GEMEL_READ_TOKEN).")
  private @Nullable Path readTokenFile;

  @Option(
      names = "--send-token-file",
      paramLabel = "FILE",
      description = "Holds a token to post events (default: the variable GEMEL_SEND_TOKEN).")
  private @Nullable Path sendTokenFile;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Serve HTTPS with this PEM certificate chain, and call the other instances so.")
  private @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, as PEM.")
  private @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "The issuers of the other instances' certificates (default: its own chain).")
  private @Nullable Path issuers;

  @Option(
      names = "--advertise",
      paramLabel = "HOST[:PORT]",
      description = "Where the other instances reach this one (default: where it listens).")
  private @Nullable String advertised;

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A name by which it may be called, such as its proxy's. May be repeated.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--max-forecasts",
      paramLabel = "N",
      description = "How many requested forecasts may be under way at once (default: 8).")
  private int maxForecasts = DEFAULT_FORECASTS;

  Access access(Output output) {
    Map<Access.Right, String> tokens = new EnumMap<>(Access.Right.class);
    token(tokenFile, "GEMEL_TOKEN", output)
        .ifPresent(token -> tokens.put(Access.Right.ADMINISTER, token));
    token(readTokenFile, "GEMEL_READ_TOKEN", output)
        .ifPresent(token -> tokens.put(Access.Right.READ, token));
    token(sendTokenFile, "GEMEL_SEND_TOKEN", output)
        .ifPresent(token -> tokens.put(Access.Right.SEND, token));
    if ((certificate == null) != (key == null) || (issuers != null && key == null)) {
      throw new BadInputException("TLS needs both --tls-cert and --tls-key; give them");
    }
    return new Access(
        host,
        tokens,
        Stream.concat(names.stream(), Stream.ofNullable(advertised)).toList(),
        certificate == null || key == null ? null : Tls.read(certificate, key, issuers));
  }

  private static Optional<String> token(@Nullable Path file, String variable, Output output) {
    return file == null
        ? Optional.ofNullable(System.getenv(variable)).filter(token -> !token.isEmpty())
        : Optional.of(
            TextFile.read(
                    file,
                    10_000,
                    "this is too long for a token; is it the right file?",
                    output::warn)
                .strip());
  }

  HttpApi open(Access access) {
    if (maxForecasts < 1 || maxForecasts > MAX_FORECASTS) {
      throw new BadInputException("--max-forecasts: write a number from 1 to " + MAX_FORECASTS);
    }
    return new HttpApi(access, port, maxForecasts, DashboardFiles.with(null));
  }

  /**
   * {@code HOST:PORT}. An instance that listens everywhere and advertises nothing is found on its
   * own machine only.
   */
  String address(int bound) {
    if (advertised != null) {
      return advertised.matches(".*:\\d+") ? advertised : advertised + ":" + bound;
    }
    String name = host.matches("0\\.0\\.0\\.0|\\[?::]?") ? "127.0.0.1" : host;
    return (name.matches("[^\\[]*:.*") ? "[" + name + "]" : name) + ":" + bound;
  }
}
