package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsOptionsTest {
  @TempDir Path folder;

  private static String refusal(Object... options) {
    Run run =
        Run.of(
            Stream.concat(Stream.of("serve", Run.example("desk.yaml")), Stream.of(options))
                .toArray());
    assertThat(run.exit()).isEqualTo(2);
    return run.err();
  }

  @Test
  void wrongFilesAreRefusedBeforeAnythingListens() throws Exception {
    SelfSigned own = SelfSigned.in(folder, "own");
    SelfSigned other = SelfSigned.in(folder, "other");
    assertThat(refusal("--tls-cert", own.certificate())).contains("needs both");
    assertThat(refusal("--tls-cert", own.key(), "--tls-key", own.key()))
        .contains("own.key: this holds no certificate");
    assertThat(refusal("--tls-cert", own.certificate(), "--tls-key", own.certificate()))
        .contains("own.crt: this holds no plain PKCS#8 key");
    assertThat(refusal("--tls-cert", own.certificate(), "--tls-key", other.key()))
        .contains("the key is that of another certificate");
    assertThat(
            refusal(
                "--read-token-file",
                Files.writeString(folder.resolve("token"), "a-token-only-to-read")))
        .contains("need one to administer");
    assertThat(refusal("--webhook", "secret/path")).contains("no address").doesNotContain("secret");
  }
}
