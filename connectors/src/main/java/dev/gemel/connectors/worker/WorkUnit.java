package dev.gemel.connectors.worker;

import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A batch of runs for one worker, with the offset and the number of pieces of their setup. */
record WorkUnit(long id, long setupOffset, int setupPieces, Job job) {
  byte[] write() {
    Variant variant = job.variant();
    return Cbor.write(
        new Saved()
            .put("id", id)
            .put("offset", setupOffset)
            .put("pieces", setupPieces)
            .putTexts("settings", variant.settings())
            .putAll(
                "plan",
                variant.plan().entrySet(),
                variable ->
                    new Saved()
                        .put("path", variable.getKey())
                        .put(
                            "counts",
                            variable.getValue().stream().mapToLong(count -> count).toArray()))
            .put("period", variant.period())
            .put("seed", job.seed())
            .put("runs_per_draw", job.sampling().runsPerDraw())
            .put("antithetic", job.sampling().antithetic())
            .put("first", job.first())
            .put("count", job.count())
            .putIfAny(
                "slicing",
                job.slicing(),
                slicing ->
                    new Saved()
                        .put("metric", slicing.metric())
                        .put("skip", slicing.skip())
                        .put("count", slicing.count())));
  }

  static WorkUnit read(byte[] bytes) {
    Saved saved = Cbor.read(bytes);
    Map<String, List<Integer>> plan = new LinkedHashMap<>();
    saved
        .parts("plan")
        .forEach(
            variable ->
                plan.put(
                    variable.text("path"),
                    Arrays.stream(variable.wholes("counts")).mapToObj(Math::toIntExact).toList()));
    return new WorkUnit(
        saved.whole("id"),
        saved.whole("offset"),
        saved.integer("pieces"),
        new Job(
            new Variant(saved.texts("settings"), plan, saved.number("period")),
            saved.whole("seed"),
            new Trial.Sampling(saved.integer("runs_per_draw"), saved.flag("antithetic")),
            saved.integer("first"),
            saved.integer("count"),
            saved
                .find("slicing")
                .map(
                    slicing ->
                        new Slicing(
                            slicing.text("metric"),
                            slicing.number("skip"),
                            slicing.integer("count")))
                .orElse(null)));
  }
}
