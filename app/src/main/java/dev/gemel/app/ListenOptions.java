package dev.gemel.app;

import dev.gemel.connectors.internal.http.Access;
import dev.gemel.connectors.internal.http.HttpApi;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
      description = "Holds the token that callers must show (default: the variable GEMEL_TOKEN).")
  private @Nullable Path tokenFile;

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
    String token =
        tokenFile == null
            ? System.getenv("GEMEL_TOKEN")
            : TextFile.read(
                    tokenFile,
                    10_000,
                    "this is too long for a token; is it the right file?",
                    output::warn)
                .strip();
    return new Access(
        host,
        tokenFile == null && "".equals(token) ? null : token,
        Stream.concat(names.stream(), Stream.ofNullable(advertised)).toList());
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
