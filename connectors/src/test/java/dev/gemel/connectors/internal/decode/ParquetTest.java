package dev.gemel.connectors.internal.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.table.Table;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Simulated rows that PyArrow, Polars and DuckDB have written. */
class ParquetTest {
  @TempDir Path folder;

  private static Path sample(String name) {
    return Path.of("src/test/resources/parquet", name + ".parquet");
  }

  private static List<String> rows(Path file) {
    List<String> rows = new ArrayList<>();
    try (Table table = Table.open(file, null, name -> false, warning -> {})) {
      table.forEach(
          row ->
              rows.add(
                  table.names().stream()
                      .map(name -> name + "=" + row.cell(name))
                      .collect(Collectors.joining(" "))));
    }
    return rows;
  }

  @ParameterizedTest
  @ValueSource(strings = {"int96-gzip", "lists-v2-lz4", "polars-zstd"})
  void eachWritersFormGivesTheSameRows(String name) {
    List<String> rows = rows(sample(name));
    assertThat(rows).hasSize(18).isEqualTo(rows(sample("polars-zstd")));
    assertThat(rows.get(0))
        .isEqualTo(
            "time=2025-03-17T08:01:00.007Z type=arrive entity=0000000000000001 station=desk");
  }

  @Test
  void valuesKeepTheirMeaning() {
    assertThat(rows(sample("types")))
        .containsExactly(
            "took=26:00:00.25 early=-00:01:30 clock=08:05:00 day=2025-03-17 counter=4000000000"
                + " price=-1.50 key=0x80 order.id=7",
            "took= early=00:10:00 clock=23:59:59.12 day=2025-03-17 counter=1 price=20.05"
                + " key=old text order.id=");
    assertThat(rows(sample("duckdb")))
        .containsExactly("took=24:01:30 id=00000000-0000-0000-0000-00000000002a");
  }

  @Test
  void anUnknownCodecIsRefusedWithThoseThatServe() {
    assertThatThrownBy(() -> rows(sample("brotli")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("snappy, gzip, zstd");
  }

  /** The format's checksums are optional, so a changed byte may pass for a value. */
  @ParameterizedTest
  @ValueSource(strings = {"int96-gzip", "types"})
  void aDamagedFileIsReadOrClearlyRefused(String name) throws IOException {
    byte[] whole = Files.readAllBytes(sample(name));
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 200; i++) {
      byte[] bytes = Arrays.copyOf(whole, whole.length - (i % 10 == 0 ? i + 1 : 0));
      bytes[4 + random.nextInt(bytes.length - 4)] ^= (byte) (1 << random.nextInt(8));
      try {
        rows(Files.write(folder.resolve("damaged"), bytes));
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("is damaged");
        refused++;
      }
    }
    assertThat(refused).isGreaterThanOrEqualTo(20);
  }
}
