package dev.gemel.twin.internal.checkpoint;

import dev.gemel.des.internal.state.Saved;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The migration from format 1 to 2. Only this class and its parts know format 1's keys, codes and
 * strides.
 */
final class Format1 {
  private static final List<String> EVENT_TYPES =
      List.of("arrive", "start", "end", "abandon", "fail", "repair", "capacity", "reading");
  private static final List<String> EVENT_TEXTS =
      List.of("entity", "station", "source", "server", "sensor", "id");

  private static final String[] ENTITY =
      "stage# station# source# elapsed id# age step# target#".split(" ");
  private static final String[] STAGES =
      "WAITING SETUP IN_SERVICE RIDING INTERRUPTED DEPARTED WRAP_UP".split(" ");

  private Format1() {}

  static void upgrade(Saved checkpoint) {
    Format1Drift.upgrade(checkpoint);
    Format1Learners.upgrade(checkpoint);
    Format1Mirror.upgrade(checkpoint);
    inputs(checkpoint);
    Trees.at(checkpoint, "twin.calibration.sensing.blocks").forEach(Format1::sensorBlock);
    for (Saved intake : Trees.at(checkpoint, "twin.intake")) {
      encodeEvents(intake, "aside");
      encodeEvents(intake.part("buffer"), "held");
    }
  }

  private static void sensorBlock(Saved block) {
    for (Saved sample : Trees.at(block, "past.samples")) {
      Saved entities = Trees.columns(sample.numbers("entities"), ENTITY);
      Saved servers = Trees.columns(sample.numbers("servers"), "station#", "down#", "elapsed");
      entities.set(
          "stage", LongStream.of(entities.wholes("stage")).mapToObj(i -> STAGES[(int) i]).toList());
      servers.set("down", LongStream.of(servers.wholes("down")).mapToObj(i -> i == 1).toList());
      sample
          .put("entities", entities)
          .put("servers", servers)
          .set("counters", sample.remove("tallies"));
    }
    for (Saved set : Trees.having(block, "values", "logged")) {
      Saved values = new Saved();
      double[] v = set.numbers("values");
      for (int at = 0; at < v.length; at += 4) {
        values.put(
            "" + (int) v[at],
            new Saved().put("since", v[at + 1]).put("amount", v[at + 2]).put("cadence", v[at + 3]));
      }
      set.put("values", values).set("logged", LongStream.of(set.wholes("logged")).boxed().toList());
    }
    for (Saved owner : Trees.having(block, "departures")) {
      owner.put(
          "departures", Trees.columns(owner.numbers("departures"), "time", "place#", "source#"));
    }
    block.set("rates", DoubleStream.of(block.numbers("rates")).boxed().toList());
    block.set("first_read_at", block.remove("born"));
  }

  /** Held events were trees, and now have the binary form of the journal. */
  private static void encodeEvents(Saved owner, String key) {
    ByteWriter out = new ByteWriter();
    for (Saved event : owner.parts(key)) {
      out.putByte(EVENT_TYPES.indexOf(event.text("type")) + (event.flag("guessed") ? 16 : 0));
      out.putLong(event.whole("time")).text(event.text("origin")).putLong(event.whole("number"));
      List<String> texts = EVENT_TEXTS.stream().map(event::text).toList();
      boolean valued = !Double.isNaN(event.number("value"));
      out.varint(
          IntStream.range(0, texts.size()).map(i -> texts.get(i).isEmpty() ? 0 : 2 << i).sum()
              + (valued ? 1 : 0));
      if (valued) {
        out.putLong(Double.doubleToRawLongBits(event.number("value")));
      }
      texts.stream().filter(text -> !text.isEmpty()).forEach(out::text);
    }
    owner.put(key, out.bytes());
  }

  /** Each input's learner moves under a key of its own, beside its terms. */
  private static void inputs(Saved checkpoint) {
    for (Saved calibration : Trees.having(checkpoint, "mirror", "sources", "stations")) {
      for (Saved source : calibration.parts("sources")) {
        List.of("arrivals", "batch", "to").forEach(key -> nest(source, key));
        Object lastEntry = source.remove("last_entry");
        Object size = source.remove("size");
        source.find("arrivals").ifPresent(input -> input.set("last_entry", lastEntry));
        source
            .find("batch")
            .ifPresent(input -> input.set("last_entry", lastEntry).set("size", size));
      }
      for (Saved station : calibration.parts("stations")) {
        List.copyOf(station.values().keySet()).stream()
            .filter(key -> key.equals("to") || key.startsWith("to."))
            .forEach(key -> nest(station, key));
        station.find("balk").ifPresent(input -> input.put("terms", "[0, 1, 2, 3, 5, 9, 17]"));
      }
    }
  }

  private static void nest(Saved owner, String key) {
    owner
        .find(key)
        .ifPresent(
            learner ->
                owner.put(
                    key,
                    new Saved().set("terms", learner.remove("terms")).put("learner", learner)));
  }
}
