package dev.gemel.connectors.internal.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Numbers;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.inference.sample.Sample;
import dev.gemel.twin.model.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SampleReaderTest {
  private static final double OPEN = Double.POSITIVE_INFINITY;
  private static final double[] VALUES = {185, 12.5, 1234.25, 60};
  private static final String CLEAN =
      "id,duration,note\n1,185,é\n2,12.5,\n3,1234.25,\"a, b\"\n4,60,x\n";

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private static Selection column(String name) {
    return new Selection(
        name,
        null,
        List.of(),
        List.of(),
        null,
        Selection.Meaning.AUTO,
        null,
        ZoneOffset.UTC,
        false,
        false);
  }

  private static Selection meaning(Selection.Meaning meaning, String by) {
    return new Selection(
        null, null, List.of(), List.of(), by, meaning, null, ZoneOffset.UTC, false, false);
  }

  private SampleData read(byte[] content, Selection selection, Conventions conventions)
      throws IOException {
    return SampleReader.read(
        Files.write(folder.resolve("data"), content), selection, conventions, warnings::add);
  }

  private SampleData read(String content, Selection selection) throws IOException {
    return read(content.getBytes(StandardCharsets.UTF_8), selection, Conventions.UNSTATED);
  }

  private static double[] lows(SampleData data) {
    Sample sample = data.groups().get(0).sample();
    return IntStream.range(0, sample.size()).mapToDouble(sample::low).toArray();
  }

  private static double[] highs(SampleData data) {
    Sample sample = data.groups().get(0).sample();
    return IntStream.range(0, sample.size()).mapToDouble(sample::high).toArray();
  }

  static Stream<String> tables() {
    return Stream.of(
        CLEAN,
        "\uFEFF" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace('\n', '\r').replace("duration", " DURATION\u00A0"),
        CLEAN.replace(',', '\t'),
        "sep=;\n" + CLEAN.replace(',', ';').replace('.', ',').replace("1234", "1.234"),
        "Repairs, by the week\nExported,2024-01-01\n\n"
            + CLEAN.replace("\n2", "\n,,\n\n2")
            + "Total,1491.75,\n",
        "Rows,4\n\n" + CLEAN,
        CLEAN.replace("a, b", "a note\nwith, as it happens, commas"),
        CLEAN.replaceAll("\n(\\d)", "\n#A$1"),
        "duration\n185, 12.5, 1234.25, 60\n",
        CLEAN.replace("1234.25", "\"1,234.25\"").replace("\n3", "\nid,duration,note\n3"),
        "# id duration\n1  185\n2  12.5\n# lunch\n3  1234.25\n4  60\n",
        "Duration\n185\n12,5\n1234,25\n60",
        "Durations of last week\nduration\n0:03:05\n0:00:12.5\n0:20:34.25\n1:00\n",
        "duration\n3m5s\n12.5 sec\nPT20M34.25S\n0 days 00:01:00\n",
"""
{"duration": 185}
{"id": 2, "duration": "12.5"}

{"duration": 1234.25, "x": [1]}
{"duration": 6e1}
""",
        "[{\"duration\": 185}, {\"duration\": 12.5},\n"
            + " {\"duration\": 1234.25}, {\"duration\": 60}]");
  }

  @ParameterizedTest
  @MethodSource("tables")
  void aTableAsPeopleSaveItGivesTheCleanValuesWithOrWithoutItsColumnNamed(String text)
      throws IOException {
    assertThat(lows(read(text, column("duration")))).containsExactly(VALUES);
    assertThat(lows(read(text, column(null)))).containsExactly(VALUES);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "185\n12.5\n1234.25\n60",
        "185, 12.5, 1234.25, 60\n",
        "185 12.5 1234.25\n60",
        "[185,12.5,\n1234.25,60]",
        "185; 12,5; 1234,25; 60",
        "185\n12,5\n1 234,25\n60\n"
      })
  void aBareListIsOneColumn(String text) throws IOException {
    assertThat(lows(read(text, column(null)))).containsExactly(VALUES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "windows-1252"})
  void anyEncodingMayAlsoBeGzipped(String encoding) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(CLEAN.replace("duration", "durée").getBytes(Charset.forName(encoding)));
    }
    assertThat(lows(read(packed.toByteArray(), column("Durée"), Conventions.UNSTATED)))
        .containsExactly(VALUES);
    assertThatThrownBy(
            () -> read(Arrays.copyOf(packed.toByteArray(), 30), column(null), Conventions.UNSTATED))
        .hasMessageContaining("cut short");
  }

  @Test
  void aWorkbookGivesNumbersDurationsAndDates() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
      workbook.newWorksheet("About").value(0, 0, "Simulated repairs");
      Worksheet sheet = workbook.newWorksheet("Repairs");
      sheet.value(0, 0, "Repairs");
      List<String> names = List.of("number", "clock", "from", "to");
      names.forEach(name -> sheet.value(2, names.indexOf(name) + 1, name));
      LocalDateTime start = LocalDateTime.of(2025, 4, 3, 23, 59);
      for (int i = 0; i < VALUES.length; i++) {
        sheet.value(3 + i, 1, VALUES[i]);
        sheet.style(3 + i, 1).format("0.0 \"days\"").set();
        sheet.value(3 + i, 2, VALUES[i] / 86_400);
        sheet.style(3 + i, 2).format("[h]:mm:ss").set();
        sheet.value(3 + i, 3, start);
        sheet.value(3 + i, 4, start.plusNanos((long) (VALUES[i] * 1e9)));
        sheet.range(3 + i, 3, 3 + i, 4).style().format("dd/mm/yyyy hh:mm").set();
      }
    }
    Selection span =
        new Selection(
            null,
            null,
            List.of(),
            List.of("from", "to"),
            null,
            Selection.Meaning.AUTO,
            null,
            ZoneOffset.UTC,
            false,
            false);
    for (Selection selection : List.of(column("number"), column("clock"), span)) {
      assertThat(lows(read(bytes.toByteArray(), selection, Conventions.UNSTATED)))
          .containsExactly(VALUES);
    }
    assertThat(warnings).anyMatch(warning -> warning.contains("only 'Repairs' is read"));
    assertThatThrownBy(
            () ->
                read(
                    bytes.toByteArray(),
                    span,
                    new Conventions("Repars", Numbers.Decimal.AUTO, Times.Style.AUTO)))
        .hasMessageContaining("did you mean 'Repairs'?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,x~1,~2,NA|line 2|is empty",
        "x|line 1|is empty",
        "x~1~2~soon~4|line 4|'soon' is not a number",
        "x~soon~1~2~4|line 2|'soon' is not a number",
        "x~1~-2~3|line 3|is negative",
        "x~~7|line 3|only one value",
        "x~5+~>7|line 2|censored",
        "x~1,234~2,345|line 2|--decimal comma",
        "x~1.5~2,5~3.5|line 3|another decimal mark",
        "x~3:05~4:10|line 2|--unit s or --unit m",
        "x~03/04/2025 10:00~03/04/2025 10:05|line 2|--dates dmy",
        "a,x~1,2~2,3,5~3,4|line 3|3 cells",
        "x,x~1,2~3,4|line 1|twice",
        "x~1, 2, soon, 4|line 2|'soon' is not a number",
        "x~0~0~0|line 2|is 0",
        "x~0~0~>4|line 2|is 0",
        "x~2025-03-04 10:00~2025-03-04 10:00~2025-03-04 10:00|line 2|at one time",
        "x~2025-03-04 10:00 CST~2025-03-04 10:05 CST|line 2|'CST' is an abbreviation",
        "x~0:00:05~0:00:07~1900-01-01 01:00|line 4|is not a duration",
        "x~5~\"7~9~11|line 3|a quote opens",
        "{\"x\": [1, 2]}|line 1|a list or an object",
        "a,y~1,2|line 1|no column 'x'"
      })
  void whatCannotBeFittedIsRefusedWithItsRowAndCause(String text, String row, String cause) {
    assertThatThrownBy(() -> read(text.replace('~', '\n'), column("x")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(row, cause);
  }

  @Test
  void whatIsLeftOutIsCounted() throws IOException {
    Selection lenient =
        new Selection(
            "x",
            null,
            List.of(),
            List.of(),
            null,
            Selection.Meaning.AUTO,
            null,
            ZoneOffset.UTC,
            true,
            true);
    assertThat(lows(read("a,x\n1,5\n2,NA\n3,\n4,soon\n5,-7", lenient))).containsExactly(5, -7);
    assertThat(warnings)
        .satisfiesExactly(
            warning -> assertThat(warning).contains("no value: 2", "line 3"),
            warning -> assertThat(warning).contains("cannot be read: 1", "line 5"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"x\n>5\n6+\n7\n3", ">5\n6+\n7\n3", ">5, 6+, 7, 3", "id,x\n1,>5\n2,>6\n3,7\n4,3"})
  void boundsAtTheTopAreNotTakenForAHeader(String text) throws IOException {
    SampleData data = read(text, column(null));
    assertThat(lows(data)).containsExactly(5, 6, 7, 3);
    assertThat(highs(data)).containsExactly(OPEN, OPEN, 7, 3);
  }

  @Test
  void aHeaderMayBeWrapped() throws IOException {
    SampleData data = read("Report\nid,\"Wait\n(min)\"\n1,5\n2,9\n", column(null));
    assertThat(lows(data)).containsExactly(5, 9);
    assertThat(data.unit()).isEqualTo("m");
  }

  @Test
  void aLineOfHundredsIsAListAndNotOneNumber() throws IOException {
    assertThat(lows(read("100,200,300", column(null)))).containsExactly(100, 200, 300);
  }

  @Test
  void aMarkUnderAHeaderOfSeveralWordsIsABadValue() {
    assertThatThrownBy(() -> read("Wait time in s\n?\n1\n2\n3", column(null)))
        .hasMessageContaining("line 2: '?' is not a number");
  }

  @Test
  void twoColumnsWithNoHeaderAreNotTakenForDecimals() throws IOException {
    assertThat(lows(read("12,45\n25,30\n31,7", column("2")))).containsExactly(45, 30, 7);
    assertThat(lows(read("12,1\n25,0\n31,1\n47,1", column("1")))).containsExactly(12, 25, 31, 47);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "12,45~25,30~31,7|if it separates two columns",
        "x;y~1.234;a~950;b|if it marks thousands",
        "12x~1~2~3|is taken as the header",
        "1700000050~1700000000~1700000070|say --as arrivals"
      })
  void aGuessIsTold(String text, String warning) throws IOException {
    read(text.replace('~', '\n'), column(null));
    assertThat(warnings).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource({
    "arrived~09:00:00~09:01:00~09:03:00, 60",
    "Arrival time~11:59 AM~12:00 PM~12:02 p.m., 60",
    "1700000180~1700000060~1700000000, 60",
    "date~20250228~20250301~20250303~20250304~20250305~20250306, 86400"
  })
  void timesOfArrivalAreToldFromDurations(String text, double gap) throws IOException {
    SampleData data = read(text.replace('~', '\n'), column(null));
    assertThat(lows(data)).startsWith(gap, 2 * gap);
    assertThat(data.unit()).isEqualTo("s");
  }

  @Test
  void boundsMayBeOpen() throws IOException {
    SampleData data = read("left,right\nNA,2\n3,3\n1,4\n5,Inf\n", column(null));
    assertThat(lows(data)).containsExactly(-OPEN, 3, 1, 5);
    assertThat(highs(data)).containsExactly(2, 3, 4, OPEN);
    assertThatThrownBy(() -> read("left,right\n1,2\n4,3", column(null)))
        .hasMessageContainingAll("line 3", "swap");
  }

  @Test
  void aVisitLogGivesServicePatienceAndGaps() throws IOException {
    String log =
        "entity,class,arrived,started,ended\na,x,1000,1005,1065\nb,x,1002,,1030\nc,x,1040,1065,\nd,y,1100,,\n"
            .replace(",1", ",1700001");
    SampleData service = read(log, meaning(Selection.Meaning.SERVICE, null));
    assertThat(lows(service)).containsExactly(60, 35);
    assertThat(highs(service)).containsExactly(60, OPEN);
    SampleData patience = read(log, meaning(Selection.Meaning.PATIENCE, null));
    assertThat(lows(patience)).containsExactly(5, 28, 25, 0);
    assertThat(highs(patience)).containsExactly(OPEN, 28, OPEN, OPEN);
    SampleData gaps = read(log, meaning(Selection.Meaning.ARRIVALS, "class"));
    assertThat(lows(gaps)).containsExactly(2, 38);
    assertThat(gaps.unit()).isEqualTo("s");
    assertThat(warnings).last().asString().contains("the group 'y' is not fitted");
  }
}
