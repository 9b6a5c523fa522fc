package dev.gemel.connectors.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Logs in the layouts of other tools. All are made up. */
class ForeignLogTest {
  private static final List<String> TWO_STEPS =
      List.of(
          "0 arrive a cut",
          "0 start a cut",
          "60 end a cut",
          "60 arrive a pack",
          "100 start a pack",
          "130 end a pack");

  @TempDir Path folder;

  private Log read(byte[] content, String layout) throws IOException {
    return LogReader.read(
        List.of(Files.write(folder.resolve("log"), content)),
        ZoneOffset.UTC,
        ModelFile.layout(layout, "layout"),
        Conventions.UNSTATED,
        warning -> {});
  }

  private Log read(String content, String layout) throws IOException {
    return read(
        content.replace('~', '\n').replace("T+", "2024-01-01T00:").getBytes(StandardCharsets.UTF_8),
        layout);
  }

  private static List<String> steps(Log log) {
    assertThat(log.reasons()).isEmpty();
    return log.events().stream()
        .map(
            event ->
                (event.time() / 1_000_000 - 1_704_067_200)
                    + " "
                    + event.type().label()
                    + " "
                    + event.entity()
                    + " "
                    + event.station())
        .toList();
  }

  private static String xesEvent(String activity, String step, String time) {
    return "<event><string key='concept:name' value='%s'><int key='nested' value='1'/></string><string key='lifecycle:transition' value='%s'/><date key='time:timestamp' value='T+%sZ'/></event>\n"
        .formatted(activity, step, time);
  }

  @Test
  void commonLayoutsAreRecognisedAndTheQueueEntryIsTheEndOfTheStepBefore() throws IOException {
    for (String log :
        List.of(
            "Case ID,Activity,Start Timestamp,Complete Timestamp,Type~"
                + "a,pack,T+01:40,T+02:10,x~"
                + "a,cut,T+00:00,T+01:00,x",
            "case:concept:name,concept:name,start_timestamp,time:timestamp~"
                + "a,cut,T+00:00,T+01:00~"
                + "a,pack,T+01:40,T+02:10",
            "case_id,activity,timestamp,lifecycle:transition~"
                + "a,cut,T+00:00,START~"
                + "a,cut,T+01:00,complete~"
                + "a,pack,T+01:20,assign~"
                + "a,pack,T+01:40,start~"
                + "a,pack,T+02:10,complete",
            "<?xml version='1.0'?>~<log><trace><string key='concept:name' value='a'/>"
                + xesEvent("cut", "start", "00:00")
                + xesEvent("cut", "complete", "01:00")
                + xesEvent("pack", "start", "01:40")
                + xesEvent("pack", "complete", "02:10")
                + "</trace></log>")) {
      assertThat(steps(read(log, ""))).as(log).isEqualTo(TWO_STEPS);
    }
  }

  @Test
  void aMappingReadsDatesPlaceholdersAndWordsAndCountsWhatItMends() throws IOException {
    Log log =
        read(
            """
            d,q,s,e,gone,how
            240101,23:59:50,23:59:55,0:00:30,0:00:00,OK
            240101,0:00:12,0:00:10,0:00:20,0:00:00,OK
            240101,0:01:00,0:00:00,0:00:00,0:01:30,HANG
            240101,0:00:00,0:00:00,0:00:00,0:00:00,HANG
            240101,0:02:00,0:02:00,0:02:30,0:00:00,TEST
            """,
            "{date: d, arrived: q, started: s, ended: e, abandoned: gone, outcome: how, missing:"
                + " '0:00:00', values: {outcome: {HANG: abandoned}}, skip: {how: TEST}}");
    assertThat(steps(log))
        .map(step -> step.replaceFirst(" \\w+-\\d+ $", ""))
        .containsExactly(
            "10 arrive",
            "10 start",
            "20 end",
            "60 arrive",
            "90 abandon",
            "86390 arrive",
            "86395 start",
            "86430 end");
    assertThat(String.join("\n", log.quality().summary()))
        .contains("5 rows", "log.skip names: 1", "no times: 1", "few seconds: 1", "line 3");
    assertThatThrownBy(() -> read("d,q\n1,2", "{started: qq}"))
        .hasMessageContainingAll("line 1", "did you mean 'q'?");
  }

  @Test
  void overlappingVisitsToOneStationBothCount() throws IOException {
    assertThat(steps(read("case,task,start,end\na,cut,T+00:00,T+02:00\na,cut,T+00:30,T+01:00", "")))
        .containsExactly(
            "0 arrive a cut",
            "0 start a cut",
            "30 arrive a#2 cut",
            "30 start a#2 cut",
            "60 end a#2 cut",
            "120 end a cut");
  }

  @Test
  void entitiesNestingAndEndlessArchivesAreRefused() throws IOException {
    assertThatThrownBy(
            () ->
                read("<?xml version='1.0'?><!DOCTYPE log [<!ENTITY a 'aaaa'>]><log>&a;</log>", ""))
        .hasMessageContaining("DOCTYPE");
    assertThatThrownBy(() -> read("<log>" + "<list>".repeat(500), ""))
        .hasMessageContaining("100 levels");
    assertThatThrownBy(() -> read("<log><trace><event>", "")).hasMessageContaining("cut short");
    byte[] blank = "\n".repeat(1 << 20).getBytes(StandardCharsets.UTF_8);
    for (boolean zip : new boolean[] {false, true}) {
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      try (OutputStream out = zip ? new ZipOutputStream(packed) : new GZIPOutputStream(packed)) {
        if (out instanceof ZipOutputStream archive) {
          archive.putNextEntry(new ZipEntry("sheet"));
        }
        for (int i = 0; i < 80; i++) {
          out.write(blank);
        }
      }
      assertThatThrownBy(() -> read(packed.toByteArray(), ""))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("times its size");
    }
  }

  @Test
  void eventsThatDoNotFitInMemoryComeBackInOrder() {
    RandomStream random = RandomStream.of(1);
    List<Event> events =
        IntStream.range(0, 5000)
            .mapToObj(
                i ->
                    new Event(
                        random.below(300),
                        i % 2 == 0,
                        EventType.CAPACITY,
                        "é" + i,
                        "s" + i % 3,
                        "c",
                        "",
                        "x",
                        i,
                        "id" + i,
                        new Event.Origin("f", i)))
            .toList();
    SortedEvents sorted = new SortedEvents(700);
    events.forEach(sorted::add);
    for (int pass = 0; pass < 2; pass++) {
      assertThat(sorted)
          .containsExactlyElementsOf(
              events.stream().sorted(Comparator.comparingLong(Event::time)).toList());
    }
  }
}
