package dev.gemel.connectors.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AwkwardFilesTest {
  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Log log(String keys, String text) throws IOException {
    return LogReader.read(
        List.of(Files.writeString(folder.resolve("log"), text)),
        ZoneOffset.UTC,
        ModelFile.layout(keys, "log"),
        Conventions.UNSTATED,
        warnings::add);
  }

  private List<String> events(String keys, String text) throws IOException {
    return log(keys, text).events().stream()
        .map(
            event ->
                (Math.round(Event.seconds(event.time()))
                        + " "
                        + event.type().label()
                        + " "
                        + event.station())
                    .strip())
        .toList();
  }

  @Test
  void aStepWithOnlyAnEndComesBeforeOneThatStartsThen() throws IOException {
    assertThat(
            events(
                "",
"""
case,activity,lifecycle,timestamp
1,A,start,1
1,A,complete,5
1,B,complete,9
1,C,start,9
1,D,autoskip,9
"""))
        .containsExactly(
            "1 arrive A",
            "1 start A",
            "5 end A",
            "5 arrive B",
            "5 start B",
            "9 end B",
            "9 arrive C",
            "9 start C");
  }

  @Test
  void theStatesOfAStepMakeOneVisit() throws IOException {
    assertThat(
            log(
                    "",
"""
case,activity,lifecycle:state,timestamp
1,A,Open.NotRunning.Assigned,1
1,A,Open.Running.InProgress,5
1,A,Closed.Completed,9
""")
                .events())
        .extracting(Event::type)
        .containsExactly(EventType.ARRIVE, EventType.START, EventType.END);
  }

  @Test
  void slurmsSubmitIsTheArrivalAndItsStepsAreNoJobs() throws IOException {
    assertThat(events("", "JobID|Submit|Start|End\n7|1|2|3\n7.batch|2|2|3\n7.0|2|2|3\n8|4|None|5"))
        .containsExactly("1 arrive", "2 start", "3 end", "4 arrive", "5 abandon");
    assertThat(Lengths.seconds("1-23:46:56", 1)).isEqualTo(172_016);
  }

  @Test
  void anUnusedColumnOfTimesIsNamed() throws IOException {
    log("", "case,Eligible,start,end\n1,2025-03-17T08:00,2025-03-17T08:01,2025-03-17T08:02");
    assertThat(warnings).singleElement().asString().contains("'Eligible'", "log.arrived");
  }

  @Test
  void columnsAreMappedByNumberWhereThereIsNoHeader() throws IOException {
    assertThat(
            events(
                "time: 1\nentity: 2\ntype: 4\nvalues: {type: {ENTER: arrive}}",
                "10|a|help|ENTER||1\n20|a|help|start|2\n30|a|help|end|1|4|1"))
        .containsExactly("10 arrive", "20 start", "30 end");
  }

  @Test
  void unitsAndLengthsGiveTimes() throws IOException {
    List<String> expected = List.of("60 arrive", "150 start", "300 end");
    assertThat(events("arrived: a\nstarted: b\nended: c\nunit: minutes", "entity,a,b,c\nx,1,2.5,5"))
        .isEqualTo(expected);
    assertThat(
            events(
                "arrived: in (min)\nwait: wait_s\nservice: talk",
                "entity,in (min),wait_s,talk\nx,1,90,0:02:30"))
        .isEqualTo(expected);
    assertThat(
            events(
                "arrived: start_time\nended: end_time\nservice: work",
                "entity,start_time,end_time,work\nx,60,300,150"))
        .isEqualTo(expected);
  }

  @Test
  void aLongListUnderAKeyIsReadInParts() throws IOException {
    String visits =
        IntStream.range(0, 9000)
            .mapToObj(
                i ->
                    "{\"Agent\": {\"name\": \"u\"}, \"start\": "
                        + i
                        + ", \"end\": "
                        + (i + 1)
                        + "}")
            .collect(Collectors.joining(","));
    Log log = log("", "{\"count\": 9000, \"visits\": [" + visits + "]}");
    assertThat(
            log.events().stream()
                .filter(event -> event.server().equals("u"))
                .map(Event::entity)
                .distinct())
        .hasSize(9000);
  }

  @Test
  void moreSpellingsOfTimesAreRead() {
    Map.of(
            "202503040900",
            "2025-03-04T09:00:00",
            "20250304T0900Z",
            "2025-03-04T09:00:00Z",
            "2025-03-04T09:00:00[Asia/Tokyo]",
            "2025-03-04T00:00:00Z",
            "2016-12-31T23:59:60Z",
            "2017-01-01T00:00:00Z",
            "2025-03-04 09:00:00.5 +0100 CET",
            "2025-03-04T08:00:00.500Z")
        .forEach((text, iso) -> assertThat(Timestamp.parse(text).iso()).isEqualTo(iso));
  }

  @Test
  void aMisdatedRunIsRejectedAndANightIsNot() throws IOException {
    Function<IntUnaryOperator, String> rows =
        lead ->
            IntStream.range(0, 300)
                .mapToObj(i -> (10 * i + lead.applyAsInt(i)) + ",arrive,e" + i + "\n")
                .collect(Collectors.joining("", "time,type,entity\n", ""));
    Log burst = log("", rows.apply(i -> i >= 100 && i < 130 ? 28_800 : 0));
    assertThat(burst.unreadable()).isEqualTo(30);
    assertThat(burst.quality().warnings())
        .singleElement()
        .asString()
        .contains("misdated", "line 102", "8h");
    assertThat(log("", rows.apply(i -> i >= 100 ? 28_800 : 0)).size()).isEqualTo(300);
    assertThat(log("", rows.apply(i -> i < 100 ? 0 : i < 200 ? 172_800 : 86_400)).size())
        .isEqualTo(300);
  }
}
